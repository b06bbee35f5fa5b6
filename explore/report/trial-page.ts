// A trial's report is sent to strangers. So it has no script, and is short enough to read before sending.
import Handlebars from "handlebars";
import { readText, writeFileAtomically } from "../../host/files.js";
import { packageFile } from "../../host/package-files.js";
import { renderTemplate } from "../../host/templates.js";
import { jsonLine, printable, shellQuote } from "../../model/basics/safe-text.js";
import type { FullTrialResult } from "../../run/trial/result.js";
import { activityOf, headlineOf, signedPercent, taskRows, timeRows } from "./trial-text.js";

const CHART = { left: 90, width: 560 };

function escaped(text: string): string {
  return Handlebars.escapeExpression(printable(text));
}

function table(heading: string, [head, ...rows]: readonly (readonly string[])[]): object {
  return { heading, head: head.map(escaped), rows: rows.map((row) => row.map(escaped)) };
}

function settingRows({ machine, platform, model, seed, command }: FullTrialResult): string[][] {
  return [
    ["name", "value"],
    ["CPU", machine.cpu],
    ["CPUs", `${machine.cpus}${machine.virtual ? ", virtual" : ""}`],
    ["kernel", machine.kernel],
    ["platform", platform],
    ["model", model],
    ["seed", `${seed}`],
    ["command", command?.map(shellQuote).join(" ") ?? "withheld, like the tasks' names"],
  ];
}

function roundRows({ pairs }: FullTrialResult): string[][] {
  const rows = pairs.map(({ first, off, on, steps, swaps, vetoes }, index) => [
    `${index + 1}`,
    first,
    ...[off.wallSeconds, on.wallSeconds].map((seconds) => seconds.toFixed(3)),
    signedPercent(on.wallSeconds / off.wallSeconds - 1),
    ...[off.cpuSeconds, on.cpuSeconds].map((seconds) => seconds.toFixed(2)),
    ...[steps, swaps, vetoes].map(String),
  ]);
  const times = ["wall off (s)", "wall on (s)", "change", "CPU off (s)", "CPU on (s)"];
  return [["round", "first", ...times, "steps", "swaps", "vetoes"], ...rows];
}

/** Each round's change in wall time, over the interval of them all, on a scale of ratios. */
function chartOf({ wall, pairs }: FullTrialResult): object {
  const changes = pairs.map(({ off, on }) => on.wallSeconds / off.wallSeconds - 1);
  const reach = Math.max(...[...changes, wall.low, wall.high].map((change) => Math.abs(Math.log1p(change))));
  const x = (change: number): string =>
    (CHART.left + (CHART.width / 2) * (1 + Math.log1p(change) / (reach || 1))).toFixed(1);
  const ticks = [-1, -0.5, 0, 0.5, 1].map((part) => Math.expm1(part * reach));
  return {
    rounds: changes.map(x),
    change: x(wall.change),
    low: x(wall.low),
    high: x(wall.high),
    zero: x(0),
    ticks: ticks.map((tick) => ({ x: x(tick), label: tick === 0 ? "0" : signedPercent(tick) })),
  };
}

export function writeTrialReport(path: string, result: FullTrialResult): void {
  const tasks = taskRows(result);
  const params = Object.entries(result.params).map(([name, value]) => [name, `${value}`]);
  const page = renderTemplate("report/trial.html", {
    style: readText(packageFile("templates", "report", "page.css")),
    headline: escaped(headlineOf(result)),
    remarks: [activityOf(result), ...result.notes].map(escaped),
    chart: chartOf(result),
    tables: [
      table("Times", timeRows(result)),
      table("Rounds", roundRows(result)),
      table("Setting", settingRows(result)),
      table("Events and parameters", [["name", "value"], ...params]),
      ...(tasks ? [table("Tasks with the most traffic", tasks)] : []),
    ],
    // With no "<", nothing can end the element.
    json: jsonLine(result).replaceAll("<", "\\u003c"),
  });
  writeFileAtomically(path, page);
}
