import { type Command, Option } from "commander";
import type { Scope } from "../../formats/perf/stat-row.js";
import { resolvePlatform } from "../../formats/platform/resolve.js";
import type { TrafficBytes } from "../../measure/traffic-unit.js";
import { equationsOf, schemaOf } from "../../model/balancer/shipped-core.js";
import { MAX_CPUS } from "../../model/core/policy.js";
import { checkParam, DEFAULT_PARAMS } from "../../model/records/params.js";
import { openModel } from "../common/model.js";
import {
  eventsOption,
  modelOption,
  platformOption,
  trafficBytesOption,
  wholeNumberFrom,
} from "../common/options.js";
import type { Terminal } from "../common/terminal.js";

interface MetricsFlags {
  readonly trafficEvent?: readonly string[];
  readonly trafficBytes?: TrafficBytes;
  readonly fullEvent?: readonly string[];
  readonly stallEvent?: string;
  readonly scope?: Scope;
  readonly window?: number;
  readonly cpus?: number;
  readonly json?: boolean;
  readonly platform?: string;
  readonly model?: string;
}

async function metrics(path: string, flags: MetricsFlags, terminal: Terminal): Promise<void> {
  const { readMetrics } = await import("../../measure/metrics/metrics.js");
  const { formatMetrics } = await import("../../measure/metrics/report.js");
  const core = equationsOf((await openModel(flags.model, terminal)).core);
  if (flags.window !== undefined) checkParam("window", flags.window, schemaOf(core), "--window");
  const platform = flags.platform === undefined ? undefined : await resolvePlatform(flags.platform);
  const result = await readMetrics(path, { ...flags, core, platform, cpuCount: flags.cpus });
  if (flags.json) {
    for (const interval of result.intervals) {
      terminal.printJson(interval);
      await terminal.drain();
    }
  } else {
    terminal.print(formatMetrics(result));
  }
  for (const warning of result.warnings) terminal.tell(`warning: ${warning}`);
  for (const lack of result.lacking) terminal.tell(`not given: ${lack}`);
}

export function addMetrics(program: Command, terminal: Terminal): void {
  const command = program
    .command("metrics")
    .description("apply the contention models to the output of perf stat")
    .argument("[file]", "what perf stat printed, in any of its formats; default: standard input")
    .addOption(eventsOption("--traffic-event", "the event that counts memory traffic"))
    .addOption(trafficBytesOption())
    .addOption(eventsOption("--full-event", "the event that counts a full request buffer"))
    .option("--stall-event <event>", "the event that counts stalled cycles, for sensitivity")
    .addOption(
      new Option("--scope <scope>", "what perf counted on a hybrid CPU; default: as the file shows").choices([
        "task",
        "system",
      ]),
    )
    .option(
      "--window <n>",
      `the predictions to average (default: the model's, ${DEFAULT_PARAMS.window} as shipped)`,
      wholeNumberFrom(1),
    )
    .option("--cpus <n>", "the machine's CPUs, which bound the prediction", wholeNumberFrom(1, MAX_CPUS))
    .option("--json", "print one interval a line")
    .addOption(platformOption("the machine that was measured: a name, or a file from mlb calibrate"))
    .addOption(modelOption())
    .action((path: string | undefined, flags: MetricsFlags) => {
      if (path === undefined && process.stdin.isTTY)
        command.error("error: name a file, or pipe perf stat's output in");
      return metrics(path ?? "-", flags, terminal);
    });
}
