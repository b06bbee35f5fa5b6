import { type Command, Option } from "commander";
import { resolvePlatform } from "../../formats/platform/resolve.js";
import { cacheFolder } from "../../host/cache.js";
import { asRoot, COMMAND_USES, examine, type Finding, missingPackages } from "../../host/packages/examine.js";
import { findTool } from "../../host/run.js";
import { standingOf } from "../../kernel-patch/model-copy/standing.js";
import { isModelOfSomeTree } from "../../kernel-patch/series/model-files.js";
import type { CounterCheck } from "../../measure/controls/controls.js";
import { printable, shellQuote } from "../../model/basics/safe-text.js";
import { QEMU, usableAccelerator } from "../../verify/guest/qemu.js";
import { openModel } from "../common/model.js";
import { eventsOption, modelOption, platformOption } from "../common/options.js";
import { EXIT, type Terminal } from "../common/terminal.js";

interface DoctorFlags {
  readonly counters?: boolean;
  readonly source?: "counters" | "estimate";
  readonly trafficEvent?: readonly string[];
  readonly fullEvent?: readonly string[];
  readonly platform?: string;
  readonly json?: boolean;
  readonly model?: string;
}

const EXIT_FOR_RESULT = { passed: EXIT.success, failed: EXIT.failed, inconclusive: EXIT.inconclusive };

/** The estimate is checked too, unless the flags ask about certain events. Alone, it gives the exit code. */
async function counters(flags: DoctorFlags, terminal: Terminal): Promise<void> {
  const { checkCounters } = await import("../../measure/controls/controls.js");
  const { checkEstimate, formatEstimateCheck } = await import("../../measure/controls/estimate.js");
  const { formatControls } = await import("../../measure/controls/report.js");
  const request = {
    ...flags,
    core: (await openModel(flags.model, terminal)).core,
    platform: flags.platform === undefined ? undefined : await resolvePlatform(flags.platform),
    tell: (message: string) => terminal.tell(message),
  };
  const { source = (flags.trafficEvent ?? flags.fullEvent ?? flags.platform) && "counters" } = flags;
  const estimate = source === "counters" ? undefined : await checkEstimate();
  if (estimate && !flags.json) terminal.print(formatEstimateCheck(estimate));
  let check: CounterCheck | undefined;
  try {
    if (source !== "estimate") check = await checkCounters(request);
  } finally {
    if (flags.json && (check ?? estimate)) terminal.printJson({ ...check, estimate });
  }
  if (check && !flags.json) terminal.print(`${estimate ? "\n" : ""}${formatControls(check)}`);
  terminal.exitCode = EXIT_FOR_RESULT[(check ?? estimate)?.result ?? "inconclusive"];
}

function describe({ name, present, uses }: Finding): string {
  const commands = uses.filter((use) => COMMAND_USES.includes(use)).join(", ");
  return `${(present ? "found" : "MISSING").padEnd(8)} ${name.padEnd(20)} for ${commands}`;
}

/** Tells of a copy, and returns what `--json` gives of it. */
async function checkCopy(directory: string, terminal: Terminal): Promise<object> {
  const { origin } = await openModel(directory, terminal);
  const from = origin
    ? `mlb ${printable(origin.release)}, core ${printable(origin.core)}`
    : "a release that left no record";
  terminal.tell(`The model in ${directory} translates. It was copied from ${from}.`);
  const { state, policy, obstacle } = await standingOf(directory);
  const command = isModelOfSomeTree(directory)
    ? "mlb generate --update"
    : `mlb init --upgrade ${shellQuote(directory)}`;
  const behind = state === "behind" ? "It is behind what this mlb ships. " : "";
  if (obstacle !== undefined) terminal.tell(`${behind}It cannot be upgraded: ${obstacle}.`);
  else terminal.tell(behind ? `${behind}To take the changes: ${command}` : "It is up to date.");
  return { ...origin, policy, state, obstacle };
}

async function doctor(flags: DoctorFlags, terminal: Terminal): Promise<void> {
  const model = flags.model === undefined ? undefined : await checkCopy(flags.model, terminal);
  const findings = await examine(COMMAND_USES);
  const missing = missingPackages(findings);
  const remedy = missing.length > 0 ? asRoot("apt-get", "install", ...missing).join(" ") : undefined;
  const accelerator = findTool(QEMU) === undefined ? undefined : await usableAccelerator();
  if (remedy !== undefined) terminal.exitCode = EXIT.inconclusive;
  if (flags.json) {
    const tools = findings.map(({ name, present, debianPackage }) => ({ name, present, debianPackage }));
    terminal.printJson({ tools, remedy, accelerator, cache: cacheFolder(), model });
    return;
  }
  for (const finding of findings) terminal.print(describe(finding));
  terminal.print(`\nDownloads and builds go to ${cacheFolder()}.`);
  if (accelerator !== undefined) {
    terminal.print(
      accelerator === "kvm" ? "Guests run under KVM." : "Guests are emulated: KVM cannot be used here.",
    );
  }
  if (findTool("apt-get") === undefined) {
    terminal.print(
      "There is no apt to fetch a guest with: give mlb verify a kernel, or use --backend native.",
    );
  }
  terminal.print(remedy === undefined ? "Nothing is missing." : `On Debian, this mends it: ${remedy}`);
}

export function addDoctor(program: Command, terminal: Terminal): void {
  const forCounters = (option: Option): Option => option.implies({ counters: true });
  program
    .command("doctor")
    .description("say what is installed, what is missing, and the command that mends it")
    .option(
      "--counters",
      "instead, hold this machine's counters and the estimate to loads whose traffic is known",
    )
    .addOption(
      forCounters(
        new Option("--source <source>", "--counters: check only this one").choices(["counters", "estimate"]),
      ),
    )
    .addOption(
      forCounters(platformOption("--counters: take the events from this platform; default: this CPU's")),
    )
    .addOption(forCounters(eventsOption("--traffic-event", "--counters: the event for memory traffic")))
    .addOption(forCounters(eventsOption("--full-event", "--counters: the event for a full request buffer")))
    .option("--json", "print the findings as one object")
    .addOption(modelOption())
    .action((flags: DoctorFlags) => (flags.counters ? counters : doctor)(flags, terminal));
}
