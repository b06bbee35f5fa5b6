import type { Command } from "commander";
import { History } from "../../explore/report/history.js";
import { resolveConstants } from "../../formats/platform/resolve.js";
import { policyChangeOf, type TraceHeader } from "../../formats/trace/header.js";
import { isBlind, type ReplayedInterval, replayTrace } from "../../formats/trace/replay.js";
import { checkOutputs } from "../../host/output-paths.js";
import { explain, formatExplanation } from "../../model/balancer/explain.js";
import { schemaOf } from "../../model/balancer/shipped-core.js";
import { printable } from "../../model/basics/safe-text.js";
import { openModel, type ParamTexts, paramOption, settingsOf } from "../common/model.js";
import { modelOption, platformOption } from "../common/options.js";
import { describePolicyChange, withOldPolicy } from "../common/policy-change.js";
import { reportOption } from "../common/simulator-options.js";
import type { Terminal } from "../common/terminal.js";

interface ReplayFlags {
  readonly json?: boolean;
  readonly model?: string;
  readonly param?: ParamTexts;
  readonly platform?: string;
  readonly report?: string;
}

const UNCALIBRATED_WARNING =
  "the trace has no constants for Equation 4, so this policy finds no contention in it; " +
  "pass --platform, with a file from mlb calibrate";

function describeHeader({ source, note }: TraceHeader): string {
  return `# ${source ?? "unlabelled"} trace${note === undefined ? "" : `: ${printable(note)}`}`;
}

function describeInterval({ line, interval, outcome }: ReplayedInterval, number: number): string {
  const time = interval.timeNs === undefined ? "" : `, at ${(interval.timeNs / 1e9).toFixed(3)} s`;
  const place = `domain ${interval.domain ?? 0}, CPUs ${interval.cpus.trim()}`;
  const title = `interval ${number} (line ${line})${time}, ${place}`;
  return `${title}\n${formatExplanation(explain(interval, outcome))}`;
}

async function replay(path: string, flags: ReplayFlags, terminal: Terminal): Promise<void> {
  checkOutputs([flags.report], [path, flags.platform]);
  const history = flags.report === undefined ? undefined : new History();
  const model = await openModel(flags.model, terminal);
  const params = { ...(await resolveConstants(flags.platform)), ...settingsOf(flags.param, model) };
  let header: TraceHeader | undefined;
  let count = 0;
  let hasToldChange = false;
  for await (const replayed of replayTrace(path, { core: model.core, params })) {
    count++;
    history?.add(replayed, true);
    if (replayed.header !== header && isBlind({ ...replayed.header.params, ...params }, schemaOf(model.core)))
      terminal.tell(`warning: ${UNCALIBRATED_WARNING}`);
    const change =
      !hasToldChange && replayed.interval.decision && policyChangeOf(replayed.header, schemaOf(model.core));
    if (change) {
      const advice = withOldPolicy(["replay", path], change, flags.model);
      terminal.tell(
        `warning: ${describePolicyChange(change)}, and these are the new one's decisions. For the old one's: ${printable(advice)}`,
      );
      hasToldChange = true;
    }
    if (flags.json) {
      const { line, interval, outcome } = replayed;
      terminal.printJson({ ...outcome.decision, raw: outcome.raw, domain: interval.domain ?? 0, line });
    } else {
      if (replayed.header !== header) terminal.print(describeHeader(replayed.header));
      terminal.print(describeInterval(replayed, count));
    }
    header = replayed.header;
    await terminal.drain();
  }
  if (count === 0) terminal.tell(`${path}: the trace has no intervals`);
  if (history === undefined || flags.report === undefined) return;
  const { replayReport, writeReport } = await import("../../explore/report/page.js");
  writeReport(flags.report, replayReport(path, header, history));
  terminal.tell(`Wrote ${flags.report}.`);
}

export function addReplay(program: Command, terminal: Terminal): void {
  program
    .command("replay")
    .description("explain the model's decision for each interval of a trace")
    .argument("<trace>", "a trace, or - for standard input")
    .option("--json", "print one decision a line")
    .addOption(reportOption())
    .addOption(platformOption("use this platform's constants in place of the trace's"))
    .addOption(paramOption("replace one of the trace's parameters"))
    .addOption(modelOption())
    .action((path: string, flags: ReplayFlags) => replay(path, flags, terminal));
}
