import { z } from "zod";
import type { Explorer } from "../../explore/explorer.js";
import { describeSeeds, formatComparison, SUMMARY_ROWS } from "../../explore/report/result-text.js";
import { sweepScenario, sweepTrace } from "../../explore/sweep.js";
import { TraceTimeline } from "../../explore/timelines/trace-timeline.js";
import { formatTable } from "../../host/text-layout.js";
import { text } from "../../model/basics/value-checks.js";
import { checkSettings, type Settings } from "../../model/records/params.js";
import type { Params } from "../../model/records/types.js";
import { type CompareOptions, compare, seedsOf } from "../../model/simulator/compare.js";
import type { Scenario } from "../../model/simulator/scenario.js";
import { checkAgainst } from "../../model/simulator/scenario-schema.js";
import type { Terminal } from "../common/terminal.js";
import type { ReplFunctions } from "./functions.js";
import { judgementView, namesCandidate, studyOptions } from "./judgement.js";
import { withText } from "./views.js";

function setting({ timeline }: Explorer, name: string, value: unknown): Settings {
  return checkSettings({ [name]: value ?? null }, timeline.schema);
}

function studyOf(explorer: Explorer, given: unknown): [Scenario, CompareOptions] {
  const { seconds, seeds } = checkAgainst(studyOptions, given, "options");
  const { seed } = explorer.simulated().simulation;
  return [explorer.scenarioToCompare(seconds), { seeds, seed, core: explorer.model.core }];
}

function sweepView(explorer: Explorer, name: string, values: readonly unknown[], given: unknown): object {
  const settings = values.map((value) => setting(explorer, name, value));
  const view = <Row extends object>(
    title: string,
    rows: Row[],
    cells: Record<string, (row: Row) => string>,
  ): object => {
    const table = Object.entries(cells).map(([label, cell]) => [label, ...rows.map(cell)]);
    const data = rows.map((row, index) => ({ value: values[index], ...row }));
    return withText(data, `${title}\n${formatTable([[name, ...values.map(String)], ...table], "left")}`);
  };
  if (explorer.timeline instanceof TraceTimeline) {
    return view("Replayed, so no decision changes what follows", sweepTrace(explorer.timeline, settings), {
      swaps: (row) => `${row.swaps}`,
      promotions: (row) => `${row.promotions}`,
      demotions: (row) => `${row.demotions}`,
      "mean intensive CPUs": (row) => row.meanIntensive.toFixed(2),
      "decisions changed": (row) => `${row.changed}`,
    });
  }
  const [scenario, options] = studyOf(explorer, given);
  const title = `Simulated: mlb against cfs, ${describeSeeds(seedsOf(options))}`;
  return view(title, sweepScenario(scenario, settings, options), SUMMARY_ROWS);
}

export function studyFunctions(explorer: Explorer, terminal: Terminal): ReplFunctions {
  const params = (): Params => ({ ...explorer.timeline.params });
  return {
    params,
    set(name, value) {
      const change =
        typeof name === "string"
          ? setting(explorer, name, value)
          : checkSettings(name, explorer.timeline.schema);
      explorer.timeline.setParams(change);
      return params();
    },
    sweep: (name, values, options = {}) =>
      sweepView(
        explorer,
        text(name, "name"),
        checkAgainst(z.array(z.unknown()).min(1), values, "values"),
        options,
      ),
    compare(options = {}) {
      if (namesCandidate(options)) return judgementView(explorer, terminal, options);
      const comparison = compare(...studyOf(explorer, options));
      return withText(comparison, formatComparison(comparison));
    },
  };
}
