import { setImmediate } from "node:timers/promises";
import { TraceWriter } from "../../formats/trace/write.js";
import { type Comparison, compare } from "../../model/simulator/compare.js";
import { resultOf, type SimulationResult } from "../../model/simulator/result.js";
import type { Scenario } from "../../model/simulator/scenario.js";
import { Simulation, type SimulationOptions } from "../../model/simulator/simulation.js";
import { History } from "../report/history.js";
import { describeRun } from "../report/result-text.js";
import { writeSimulated } from "./trace.js";

export interface RunOptions extends SimulationOptions {
  /** Files to write. */
  readonly trace?: string;
  readonly report?: string;
  /** How many seeds the report's comparison runs. Default: 1. */
  readonly seeds?: number;
}

/** Runs a scenario and writes the files asked for. The comparison is there if a report needed one. */
export async function runScenario(
  scenario: Scenario,
  options: RunOptions,
): Promise<{ result: SimulationResult; comparison?: Comparison }> {
  const simulation = new Simulation(scenario, options);
  const note = describeRun(scenario.name, simulation.policy, simulation.seed);
  const history = options.report === undefined ? undefined : new History();
  const writer = options.trace === undefined ? undefined : new TraceWriter(options.trace, options.core);
  try {
    for (const step of simulation.run()) {
      history?.add(step, simulation.policy === "mlb");
      if (writer === undefined) continue;
      writeSimulated(writer, step, note);
      // The writer handles Ctrl-C, to remove its draft, and a handler runs only between turns of the loop.
      await setImmediate();
    }
    if (simulation.intervals === 0)
      writer?.header({ source: "simulated", note, params: simulation.balancer.params });
    writer?.commit();
  } finally {
    writer?.discard();
  }

  const result = resultOf(simulation);
  if (history === undefined || options.report === undefined) return { result };
  const comparison = compare(scenario, { ...options, seeds: options.seeds ?? 1 });
  const { writeReport } = await import("../report/page.js");
  writeReport(options.report, {
    title: `Simulated: ${note}`,
    note: scenario.description,
    history,
    comparison,
  });
  return { result, comparison };
}
