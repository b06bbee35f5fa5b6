import { type Command, Option } from "commander";
import { resolvePlatform } from "../../formats/platform/resolve.js";
import { checkOutputs } from "../../host/output-paths.js";
import { ARCHES, type Arch } from "../../verify/guest/architecture.js";
import { LIVE_POLICIES, type LiveOptions } from "../../verify/live/options.js";
import { openModel, type ParamTexts, paramOption, settingsOf } from "../common/model.js";
import { modelOption, pathArgument, platformOption, wholeNumberFrom } from "../common/options.js";
import { EXIT_FOR_VERDICT, type Terminal } from "../common/terminal.js";
import { describeLive } from "../live/report.js";

interface LiveFlags {
  readonly kernel: string;
  readonly arch?: Arch;
  readonly scenario?: string;
  readonly policy?: LiveOptions["policy"];
  readonly trace?: string;
  readonly intervals?: number;
  readonly param?: ParamTexts;
  readonly platform?: string;
  readonly model?: string;
  readonly kvm: boolean;
  readonly json?: boolean;
}

async function live(flags: LiveFlags, terminal: Terminal): Promise<void> {
  const { runLive } = await import("../../verify/live/run.js");
  const { resolveScenario } = await import("../../explore/scenarios/scenario-file.js");
  if (flags.trace !== undefined) checkOutputs([flags.trace], [flags.scenario, flags.platform]);
  const model = await openModel(flags.model, terminal);
  const result = await runLive({
    kernel: flags.kernel,
    arch: flags.arch,
    scenario: flags.scenario === undefined ? undefined : await resolveScenario(flags.scenario, model.core),
    policy: flags.policy,
    trace: flags.trace,
    intervals: flags.intervals,
    accelerator: flags.kvm ? undefined : "tcg",
    model,
    params: settingsOf(flags.param, model),
    platform: flags.platform === undefined ? undefined : await resolvePlatform(flags.platform),
    onProgress: (message) => terminal.tell(message),
  });
  terminal.exitCode = EXIT_FOR_VERDICT[result.result];
  for (const problem of result.problems) terminal.tell(`mlb: ${problem}`);
  if (flags.json) terminal.printJson(result);
  else terminal.print(describeLive(result, flags.policy !== "cfs"));
}

export function addLive(program: Command, terminal: Terminal): void {
  program
    .command("live")
    .description("build and boot the patched kernel, and hold the running scheduler to the model")
    .requiredOption(
      "--kernel <tree-or-tarball>",
      "the kernel's source, of which a copy is patched",
      pathArgument,
    )
    .addOption(
      new Option("--arch <name>", "arm64 runs on the kernel's own PMU driver (default: x86_64)").choices(
        ARCHES,
      ),
    )
    .option("--scenario <name-or-file>", "run this scenario's topology and long-running tasks", pathArgument)
    .addOption(
      new Option("--policy <name>", "of a scenario: cfs leaves MLB off (default: mlb)").choices(
        LIVE_POLICIES,
      ),
    )
    .option("--trace <file>", "save the kernel's record as a trace", pathArgument)
    .option(
      "--intervals <n>",
      "run for at least this many intervals (default: 100, or a scenario's length)",
      wholeNumberFrom(20, 100_000),
    )
    .option("--no-kvm", "emulate the guest even where KVM works")
    .option("--json", "print the result as one object")
    .addOption(platformOption("the constants for the kernel and the synthetic PMU (default: e5-2690)"))
    .addOption(paramOption())
    .addOption(modelOption())
    .action((flags: LiveFlags) => live(flags, terminal));
}
