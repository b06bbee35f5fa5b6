import { printable } from "../../model/basics/safe-text.js";
import { MOVE_INPUTS, namesOf } from "../../model/schema/catalogue.js";
import type { CodeCoverage } from "../../verify/differential/backends/coverage.js";
import type {
  Fault,
  Finding,
  SourceResult,
  VerifyResult,
} from "../../verify/differential/comparison/result.js";
import { describePolicyChange } from "../common/policy-change.js";
import { sideBySide } from "./side-by-side.js";

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

function counts(byName: Readonly<Record<string, number>>): string {
  return Object.entries(byName)
    .map(([name, count]) => `${name} ${count.toLocaleString("en-US")}`)
    .join(", ");
}

export function describeSource({
  name,
  result,
  intervals,
  actions,
  recorded,
  neverReached,
  cutToTasks,
  policyChange,
}: SourceResult): string {
  const figures = [counted(intervals, "interval"), counted(actions.swap, "swap")];
  if (actions.move !== undefined) figures.push(counted(actions.move, "move"));
  if (recorded > 0) figures.push(counted(recorded, "recorded decision"));
  if (result !== "identical") return `${printable(name)}: ${result} after ${counted(intervals, "interval")}`;
  const gaps = neverReached.length > 0 ? `\n  never reached: ${neverReached.join(", ")}` : "";
  const cut =
    cutToTasks === undefined
      ? ""
      : `\n  a limit case was cut to ${counted(cutToTasks, "task")}: with more, a step is slow, and may use up its budget`;
  const change = policyChange
    ? `\n  ${describePolicyChange(policyChange)}, so the model was not held to its decisions`
    : "";
  return `${printable(name)}: identical, ${figures.join(", ")}${gaps}${cut}${change}`;
}

function placeOf({ source, interval, line, domain, move }: Finding): string {
  if (move !== undefined) {
    const side = (intensive: boolean | undefined, tasks: number): string =>
      `${intensive === undefined ? "a" : intensive ? "an intensive" : "a non-intensive"} CPU with ${counted(tasks, "task")}`;
    const [from, to] = [side(move.fromIntensive, move.fromTasks), side(move.toIntensive, move.toTasks)];
    const inputs = namesOf(MOVE_INPUTS).flatMap((name) => (name in move ? [`${name} ${move[name]}`] : []));
    const given = inputs.length > 0 ? ` (${inputs.join(", ")})` : "";
    return `Moving a task${move.mark === undefined ? "" : ` that is ${move.mark}`} from ${from} to ${to}${given}`;
  }
  return `${printable(source)}${line === undefined ? "" : `:${line}`}: interval ${interval}, domain ${domain}`;
}

function describeFault(fault: Fault): string[] {
  return [...sideBySide(fault), ...(fault.log?.split("\n").map((line) => `    ${line}`) ?? [])];
}

/** `command` reproduces the finding. */
export function describeFinding(finding: Finding, command: string): string {
  const history = finding.history === undefined ? [] : [printable(finding.history)];
  const lines = [`${placeOf(finding)}: ${finding.message}`, ...history, ...describeFault(finding), ""];
  const { reproducer } = finding;
  if (reproducer !== undefined) {
    const { path, reproduces, intervals, cpus, tasks, fault } = reproducer;
    const size = `${counted(intervals, "interval")}, ${counted(cpus, "CPU")} and ${counted(tasks, "task")}`;
    lines.push(`Saved as a trace of ${size}: ${printable(path)}`);
    if (!reproduces) lines.push("The fault does not show in that trace alone: it depends on earlier calls.");
    else if (sideBySide(fault).join() !== sideBySide(finding).join()) lines.push(...sideBySide(fault));
  }
  return [...lines, `Reproduce it with: ${command}`].join("\n");
}

function describeCoverage({ lines, branches, gaps }: CodeCoverage): string[] {
  return [
    `mlb_core.c: ${lines.covered} of ${lines.total} lines, ${branches.covered} of ${branches.total} branches`,
    ...gaps.map(({ file, line, kind, text }) => `  ${file}:${line}: ${kind} never taken: ${printable(text)}`),
  ];
}

/** The last line is the verdict. `advice` is for each source whose policy has changed. */
export function describeResult(
  result: VerifyResult,
  command: string,
  advice: readonly (string | undefined)[] = [],
): string {
  const lines = result.sources.flatMap((source, index) => [
    describeSource(source),
    ...(advice[index] && source.result === "identical"
      ? [`  to check them against the old policy: ${printable(advice[index])}`]
      : []),
  ]);
  if (result.finding !== undefined) lines.push("", describeFinding(result.finding, command), "");
  else if (result.intervals > 0) {
    lines.push(`actions: ${counts(result.actions)}`);
    if (Object.keys(result.stops).length > 0) lines.push(`stops: ${counts(result.stops)}`);
  }
  if (result.coverage !== undefined) lines.push(...describeCoverage(result.coverage));
  const figures = `${counted(result.intervals, "interval")}, ${counted(result.swaps, "swap")}`;
  const agreed = `${figures} and ${counted(result.vetoes, "veto check")}`;
  const where = result.ranIn === undefined ? "" : `; the C ran in ${printable(result.ranIn)}`;
  lines.push(`${result.result}: ${agreed}${result.result === "identical" ? "" : " agreed"}${where}`);
  return lines.join("\n").trimStart();
}
