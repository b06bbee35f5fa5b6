import { formatTable } from "../../host/text-layout.js";
import { printable } from "../../model/basics/safe-text.js";
import type { TimeChange } from "../../run/trial/file.js";
import type { FullTrialResult } from "../../run/trial/result.js";

/** With its sign. A small one gets more digits, so that an end of an interval shows its side of 0. */
export function signedPercent(fraction: number): string {
  const size = Math.abs(100 * fraction);
  const digits = size > 0 && size < 1 ? Math.min(6, 1 - Math.floor(Math.log10(size))) : 1;
  return `${fraction < 0 ? "-" : "+"}${size.toFixed(digits)}%`;
}

function intervalOf({ low, high }: TimeChange): string {
  return `${signedPercent(low)} to ${signedPercent(high)}`;
}

export function headlineOf({ verdict, wall, rounds, via }: FullTrialResult): string {
  const how = via ? " (via mlb run, not the patch)" : "";
  if (verdict === "unclear")
    return `unclear: ${rounds} rounds cannot tell MLB's effect on wall time from none${how}`;
  const amount = `${signedPercent(wall.change).slice(1)} ${verdict === "better" ? "less" : "more"}`;
  return `${verdict}: the command took ${amount} wall time with MLB on, over ${rounds} rounds${how}`;
}

export function timeRows({ wall, cpu }: FullTrialResult): string[][] {
  const row = (name: string, time: TimeChange): string[] => [
    name,
    time.offSeconds.toFixed(3),
    time.onSeconds.toFixed(3),
    signedPercent(time.change),
    intervalOf(time),
  ];
  return [["time", "off (s)", "on (s)", "change", "95% interval"], row("wall", wall), row("CPU", cpu)];
}

export function activityOf({ steps, swaps, moves, vetoes, lostSteps, via }: FullTrialResult): string {
  const counts = `Steps: ${steps}. Swaps: ${swaps}. ${moves > 0 ? `One-way moves: ${moves}. ` : ""}Vetoes: ${vetoes}.`;
  if (via) return `${counts} The model ran at user level.`;
  return `${counts} The model decided alike at every ${lostSteps > 0 ? "recorded " : ""}step.`;
}

export function taskRows({ tasks, via }: FullTrialResult): string[][] | undefined {
  const rows = tasks?.map(({ name, cpuSeconds, traffic }) => [
    printable(name),
    cpuSeconds.toFixed(2),
    `${traffic}`,
  ]);
  return rows && [["task", "CPU (s)", `traffic (lines${via ? ", from the source above" : ""})`], ...rows];
}

export function formatTrial(result: FullTrialResult): string {
  const tasks = taskRows(result);
  return [
    headlineOf(result),
    formatTable(timeRows(result), "left"),
    [activityOf(result), ...result.notes].join("\n"),
    ...(tasks ? [formatTable(tasks, "left")] : []),
  ].join("\n\n");
}
