import { type Command, Option } from "commander";
import { resolvePlatform } from "../../formats/platform/resolve.js";
import { formatFit } from "../../measure/calibrate/report.js";
import type { TrafficBytes } from "../../measure/traffic-unit.js";
import { shellQuote } from "../../model/basics/safe-text.js";
import { openModel } from "../common/model.js";
import {
  eventsOption,
  modelOption,
  platformOption,
  secondsFrom,
  trafficBytesOption,
  wholeNumberFrom,
} from "../common/options.js";
import type { Terminal } from "../common/terminal.js";

interface CalibrateFlags {
  readonly out?: string;
  readonly name?: string;
  readonly points?: string;
  readonly trafficEvent?: readonly string[];
  readonly trafficBytes?: TrafficBytes;
  readonly fullEvent?: readonly string[];
  readonly cpus?: string;
  readonly seconds: number;
  readonly repeats: number;
  readonly mebibytes?: number;
  readonly json?: boolean;
  readonly platform?: string;
  readonly model?: string;
}

async function calibrate(flags: CalibrateFlags, terminal: Terminal): Promise<void> {
  const { calibratePlatform } = await import("../../measure/calibrate/calibrate.js");
  const out = await calibratePlatform({
    ...flags,
    core: (await openModel(flags.model, terminal)).core,
    platform: flags.platform === undefined ? undefined : await resolvePlatform(flags.platform),
    tell: (message) => terminal.tell(message),
    show: ({ fit, constants, refusal }) => {
      if (flags.json)
        terminal.printJson({ result: constants ? "accepted" : "refused", refusal, ...constants, ...fit });
      else if (fit !== undefined) terminal.print(formatFit(fit));
    },
  });
  terminal.tell(
    out === undefined
      ? "Nothing was written; --out FILE keeps the constants of one pair of events as a platform file."
      : `Wrote ${out}. Use it with --platform ${shellQuote(out)}`,
  );
}

export function addCalibrate(program: Command, terminal: Terminal): void {
  program
    .command("calibrate")
    .description("fit Equation 4 to this machine with a stress test, or to a table of points")
    .option("--out <file>", "the platform file to write; after a stress test, mlb-platform.json by default")
    .option("--name <name>", "the platform's name; default: from the file's")
    .addOption(
      new Option(
        "--points <file>",
        "fit this table, with columns n and level, and measure nothing",
      ).conflicts(["cpus", "seconds", "repeats", "mebibytes", "trafficBytes"]),
    )
    .addOption(eventsOption("--traffic-event", "the perf event that stands for memory traffic"))
    .addOption(trafficBytesOption())
    .addOption(eventsOption("--full-event", "the perf event that stands for a full request buffer"))
    .option("--cpus <list>", "where the copies run; default: one CPU of each core of a NUMA node")
    .option("--seconds <seconds>", "the length of one measurement", secondsFrom(0.01, 3600), 1)
    .option("--repeats <n>", "the measurements for each number of copies", wholeNumberFrom(1, 100), 3)
    .option(
      "--mebibytes <n>",
      "the memory of each copy; default: 4 times the largest cache",
      wholeNumberFrom(1, 2 ** 20),
    )
    .option("--json", "print the fit as one object")
    .addOption(platformOption("take the events from this platform; default: this CPU's"))
    .addOption(modelOption())
    .action((flags: CalibrateFlags) => calibrate(flags, terminal));
}
