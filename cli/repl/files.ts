import type { Explorer } from "../../explore/explorer.js";
import { InconclusiveError } from "../../model/basics/errors.js";
import { shellQuote } from "../../model/basics/safe-text.js";
import { oneOf } from "../../model/basics/value-checks.js";
import { tellWarnings } from "../common/model.js";
import { EXIT, type Terminal } from "../common/terminal.js";
import { counted, describeResult } from "../verify/report.js";
import { pathOf, type ReplFunctions } from "./functions.js";
import { machineView, withText } from "./views.js";

export function fileFunctions(explorer: Explorer, terminal: Terminal): ReplFunctions {
  return {
    async load(given) {
      await explorer.load(pathOf(given, "trace"));
      return machineView(explorer.timeline, 0);
    },
    async reload(directory) {
      const changed = await explorer.reload(
        directory === undefined ? undefined : pathOf(directory, "folder"),
      );
      tellWarnings(explorer.model, terminal);
      const first = changed.length === 0 ? "" : `, the first at step ${changed[0]}`;
      const of = counted(explorer.timeline.moments().length, "decision");
      return withText(
        changed,
        `loaded ${explorer.model.directory}: ${changed.length} of ${of} changed${first}`,
      );
    },
    save(given) {
      const path = pathOf(given, "file");
      const intervals = explorer.save(path);
      return withText({ path, intervals }, `saved ${counted(intervals, "interval")} to ${path}`);
    },
    report(given) {
      const path = pathOf(given, "file");
      explorer.report(path);
      return withText({ path }, `wrote ${path}`);
    },
    async check(given = "native") {
      const backend = oneOf(given, "backend", ["native", "module"]);
      const result = await explorer.check(backend);
      if (result.result === "inconclusive") throw new InconclusiveError(result.reason);
      if (result.result !== "identical") terminal.exitCode ||= EXIT.failed;
      const { directory } = explorer.model;
      const trace = result.finding?.reproducer?.path;
      const words = ["mlb", "verify", "--backend", backend, ...(directory ? ["--model", directory] : [])];
      return withText(
        result,
        describeResult(result, [...words, ...(trace ? [trace] : [])].map(shellQuote).join(" ")),
      );
    },
  };
}
