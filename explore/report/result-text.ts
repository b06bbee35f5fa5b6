import { formatTable } from "../../host/text-layout.js";
import { printable } from "../../model/basics/safe-text.js";
import { formatEstimate } from "../../model/basics/statistics.js";
import type { Comparison, PolicySummary } from "../../model/simulator/compare.js";
import type { SimulationResult } from "../../model/simulator/result.js";

const STRETCH = "Stretch is the time taken for each second of solo work. * marks an intensive task.";

export function describeRun(scenario: string, policy: string, seed: number): string {
  return `${scenario} under ${policy}, seed ${seed}`;
}

export function describeSeeds(seeds: readonly number[]): string {
  if (seeds.length === 1) return `seed ${seeds[0]}`;
  return `means of ${seeds.length} seeds from ${seeds[0]}, with 95% confidence intervals`;
}

function taskName({ name, intensive }: { name: string; intensive: boolean }): string {
  return `${printable(name)}${intensive ? " *" : ""}`;
}

export function formatResult(result: SimulationResult): string {
  const fixed = (value: number | null, digits: number): string => value?.toFixed(digits) ?? "-";
  const tasks = result.tasks.map((task) => [
    `${task.pid}`,
    taskName(task),
    fixed(task.runtimeSeconds, 1),
    fixed(task.stretch, 3),
    fixed(task.cpuSeconds, 1),
  ]);
  const { level, bandwidthMBps, swaps, moves, migrations, vetoes, peakIntensive } = result;
  const actions = `swaps ${swaps}${moves === undefined ? "" : `, moves ${moves}`}`;
  return [
    `Simulated: ${printable(describeRun(result.scenario, result.policy, result.seed))}`,
    "",
    formatTable([["pid", "task", "runtime (s)", "stretch", "CPU (s)"], ...tasks], "left"),
    STRETCH,
    "",
    `${fixed(result.seconds, 1)} s; level ${fixed(level, 3)}, ${fixed(bandwidthMBps, 0)} MB/s; ${result.memory} memory`,
    `${actions}, migrations ${migrations}, vetoes ${vetoes}; intensive CPUs at the peak ${peakIntensive}`,
    `fairness among the intensive tasks: ${fixed(result.fairness, 3)}`,
  ].join("\n");
}

/** The rows of a table that has a column for each summary. */
export const SUMMARY_ROWS: Readonly<Record<string, (summary: PolicySummary) => string>> = {
  "gain, all (%)": ({ gain }) => formatEstimate(gain, 2, 100),
  "gain, intensive (%)": ({ intensiveGain }) => formatEstimate(intensiveGain, 2, 100),
  "gain, others (%)": ({ otherGain }) => formatEstimate(otherGain, 2, 100),
  fairness: ({ fairness }) => formatEstimate(fairness, 3),
  level: ({ level }) => formatEstimate(level, 3),
  "MB/s": ({ bandwidthMBps }) => formatEstimate(bandwidthMBps, 0),
  swaps: ({ swaps }) => formatEstimate(swaps, 1),
  migrations: ({ migrations }) => formatEstimate(migrations, 0),
};

export function formatComparison({ scenario, seeds, policies }: Comparison): string {
  const [stock, ...rivals] = policies;
  const tasks = stock.tasks.map((task, index) => [
    taskName(task),
    `${task.count}`,
    formatEstimate(task.runtimeSeconds, 1),
    formatEstimate(task.stretch, 3),
    ...rivals.map((rival) => formatEstimate(rival.tasks[index].gain, 2, 100)),
  ]);
  const heading = [
    "task",
    "n",
    "cfs runtime (s)",
    "cfs stretch",
    ...rivals.map((each) => `${each.policy} gain (%)`),
  ];
  const totals = Object.entries(SUMMARY_ROWS).map(([name, cell]) => [name, ...policies.map(cell)]);
  return [
    `Simulated: ${printable(scenario)}, ${describeSeeds(seeds)}`,
    "",
    formatTable([heading, ...tasks], "left"),
    "",
    formatTable([["", ...policies.map(({ policy }) => policy)], ...totals], "left"),
    "",
    STRETCH,
    "Gain is the time saved against cfs.",
    "Fairness is the least stretch of an intensive task over the greatest.",
  ].join("\n");
}

export function formatScenarios(scenarios: readonly { name: string; description: string }[]): string {
  return formatTable(
    scenarios.map(({ name, description }) => [name, description]),
    "left",
  );
}
