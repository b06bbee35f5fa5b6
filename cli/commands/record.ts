import { type Command, Option } from "commander";
import { resolvePlatform } from "../../formats/platform/resolve.js";
import type { Source } from "../../measure/record/source.js";
import type { TrafficBytes } from "../../measure/traffic-unit.js";
import { shellQuote } from "../../model/basics/safe-text.js";
import { openModel, type ParamTexts, paramOption, settingsOf } from "../common/model.js";
import {
  eventsOption,
  modelOption,
  platformOption,
  secondsFrom,
  trafficBytesOption,
} from "../common/options.js";
import type { Terminal } from "../common/terminal.js";

interface RecordFlags {
  readonly out: string;
  readonly source: Source;
  readonly kernelStream?: string;
  readonly from?: string;
  readonly trafficEvent?: readonly string[];
  readonly trafficBytes?: TrafficBytes;
  readonly fullEvent?: readonly string[];
  readonly interval?: number;
  readonly duration?: number;
  readonly platform?: string;
  readonly param?: ParamTexts;
  readonly model?: string;
}

async function record(flags: RecordFlags, terminal: Terminal): Promise<void> {
  const { recordTrace } = await import("../../measure/record/source.js");
  const model = await openModel(flags.model, terminal);
  const { intervals, lost, warnings, failure } = await recordTrace({
    ...flags,
    core: model.core,
    params: settingsOf(flags.param, model),
    platform: flags.platform === undefined ? undefined : await resolvePlatform(flags.platform),
    intervalSeconds: flags.interval,
    durationSeconds: flags.duration,
    tell: (message) => terminal.tell(message),
  });
  for (const warning of warnings) terminal.tell(`warning: ${warning}`);
  const count = `${intervals} ${intervals === 1 ? "interval" : "intervals"}`;
  terminal.tell(`Wrote ${count} to ${flags.out}; ${lost} lost. Next: mlb replay ${shellQuote(flags.out)}`);
  if (failure !== undefined) throw failure;
}

export function addRecord(program: Command, terminal: Terminal): void {
  program
    .command("record")
    .description("record a trace on this machine, with perf or from a patched kernel")
    .requiredOption("--out <file>", "the trace to write; a name that ends in .gz is compressed")
    .option("--duration <seconds>", "stop after this long; default: at Ctrl-C", secondsFrom(0.1, 8_000_000))
    .addOption(
      new Option("--source <source>", "auto takes the kernel's own records, where it has them")
        .choices(["auto", "perf", "kernel"])
        .default("auto"),
    )
    .option("--kernel-stream <file>", "where the patched kernel offers its records")
    .option("--from <file>", "perf: import saved perf script output, or - for standard input")
    .addOption(eventsOption("--traffic-event", "perf: the event that stands for memory traffic"))
    .addOption(trafficBytesOption("perf: "))
    .addOption(eventsOption("--full-event", "perf: the event that stands for a full request buffer"))
    .option("--interval <seconds>", "perf: the length of an interval (default: 4)", secondsFrom(0.01, 3600))
    .addOption(platformOption("perf: the events and constants; default: this CPU's"))
    .addOption(paramOption("perf: set one of the trace's parameters"))
    .addOption(modelOption())
    .action((flags: RecordFlags) => record(flags, terminal));
}
