import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import type { TraceHeader } from "../../formats/trace/header.js";
import { readText, writeFileAtomically } from "../../host/files.js";
import { inputName } from "../../host/input/decode.js";
import { packageFile } from "../../host/package-files.js";
import { renderTemplate } from "../../host/templates.js";
import type { History } from "./history.js";
import { pageData, type Report } from "./page-data.js";

const RUN_SCRIPTS = ["placement.js", "series.js", "totals.js", "main.js"];

/** A library's build for browsers, which its package does not export to Node. */
function browserBuild(name: string, file: string): string {
  return readText(join(dirname(createRequire(import.meta.url).resolve(name)), "..", "dist", file));
}

/** Writes one page that holds its data, its scripts and its styles, and fetches nothing. */
export function writePage(path: string, body: string, scripts: readonly string[], data: object): void {
  const own = (name: string): string => readText(packageFile("templates", "report", name));
  const page = renderTemplate("report/page.html", {
    style: own("page.css"),
    body: own(`${body}.html`),
    // Users' text reaches the page only here, where no "<" can end the element, and is only ever set as text.
    data: JSON.stringify(data).replaceAll("<", "\\u003c"),
    libraries: [browserBuild("d3", "d3.min.js"), browserBuild("@observablehq/plot", "plot.umd.min.js")],
    script: scripts.map(own).join("\n"),
  });
  writeFileAtomically(path, page);
}

export function writeReport(path: string, report: Report): void {
  writePage(path, "run", RUN_SCRIPTS, pageData(report));
}

export function replayReport(path: string, header: TraceHeader | undefined, history: History): Report {
  const title = `Replay of ${basename(inputName(path))} (${header?.source ?? "unlabelled"} trace)`;
  const method = "The placement is the trace's; the decisions are the model's.";
  return { title, note: header?.note === undefined ? method : `${header.note}. ${method}`, history };
}
