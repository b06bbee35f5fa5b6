import { sum } from "../model/basics/statistics.js";
import { countOf } from "../model/records/actions.js";
import type { Settings } from "../model/records/params.js";
import { type CompareOptions, type PolicySummary, runSeeds, summarise } from "../model/simulator/compare.js";
import { type Scenario, varyScenario } from "../model/simulator/scenario.js";
import { changedPositions } from "./timelines/timeline.js";
import type { TraceTimeline } from "./timelines/trace-timeline.js";

/** MLB with each setting, against one set of runs under `cfs`. */
export function sweepScenario(
  scenario: Scenario,
  settings: readonly Settings[],
  options: CompareOptions,
): PolicySummary[] {
  const baseline = runSeeds(scenario, "cfs", options);
  return settings.map((params) =>
    summarise(runSeeds(varyScenario(scenario, { params }), "mlb", options), baseline),
  );
}

export interface ReplaySummary {
  readonly swaps: number;
  readonly promotions: number;
  readonly demotions: number;
  /** Each step counts by the length of its interval. */
  readonly meanIntensive: number;
  /** Decisions that differ from those with the present parameters. */
  readonly changed: number;
}

export function sweepTrace(timeline: TraceTimeline, settings: readonly Settings[]): ReplaySummary[] {
  return settings.map((params) => {
    const moments = timeline.replay(params);
    const actions = moments.flatMap(({ outcome }) => outcome.decision.actions);
    const listedNs = moments.map(
      ({ interval, outcome }) => interval.durationNs * (outcome.decision.intensive?.length ?? 0),
    );
    return {
      swaps: countOf(actions, "swap"),
      promotions: countOf(actions, "promote"),
      demotions: countOf(actions, "demote"),
      meanIntensive: sum(listedNs) / sum(moments.map(({ interval }) => interval.durationNs)),
      changed: changedPositions(timeline.moments(), moments).length,
    };
  });
}
