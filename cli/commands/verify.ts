import { type Command, Option } from "commander";
import { writeFileAtomically } from "../../host/files.js";
import { checkOutputBesideTraces, MAX_JOBS } from "../../verify/differential/options.js";
import { openModel, paramOption } from "../common/model.js";
import { modelOption, platformOption, secondsFrom, wholeNumberFrom } from "../common/options.js";
import { ProgressBar } from "../common/progress.js";
import { EXIT_FOR_VERDICT, type Terminal } from "../common/terminal.js";
import {
  checkingAdvice,
  DEFAULT_SEED,
  optionsOf,
  parseShard,
  reproducingCommand,
  type VerifyFlags,
} from "../verify/flags.js";
import { junitXml } from "../verify/junit.js";
import { progressLine } from "../verify/progress.js";
import { describeResult } from "../verify/report.js";

async function runVerify(traces: string[], flags: VerifyFlags, terminal: Terminal): Promise<void> {
  checkOutputBesideTraces(flags.junit, traces);
  const { verify } = await import("../../verify/differential/verify.js");
  const bar = new ProgressBar(terminal.stderr);
  const result = await verify({
    ...(await optionsOf(traces, flags, () => openModel(flags.model, terminal))),
    onProgress: (progress) => bar.show(() => progressLine(progress)),
    onStage(message) {
      bar.clear();
      terminal.tell(message);
    },
  }).finally(() => bar.clear());

  terminal.exitCode = EXIT_FOR_VERDICT[result.result];
  const command = result.finding && reproducingCommand(result.finding, traces, flags);
  if (result.reason !== undefined) terminal.tell(`mlb: ${result.reason}`);
  const advice = result.sources.map(
    ({ name, policyChange }, index) =>
      policyChange && checkingAdvice(traces[index] ?? name, policyChange, flags),
  );
  const sources = result.sources.map((source, index) => ({ ...source, advice: advice[index] }));
  if (flags.json) terminal.printJson({ ...result, sources, command });
  else if (traces.length > 0) terminal.print(describeResult(result, command ?? "", advice));
  else {
    // The age of a shipped trace is nothing for the user to act on.
    const ageless = result.sources.map(({ policyChange: _, ...source }) => source);
    terminal.print(describeResult({ ...result, sources: ageless }, command ?? ""));
  }
  if (flags.junit !== undefined) writeFileAtomically(flags.junit, junitXml(result, command ?? ""));
}

export function addVerify(program: Command, terminal: Terminal): void {
  program
    .command("verify")
    .description("check that the generated C decides as the model does")
    .argument("[traces...]", "traces, or - for standard input (default: the shipped traces)")
    .addOption(
      new Option("--backend <name>", "where the C runs").choices(["module", "native"]).default("module"),
    )
    .option("--core <dir>", "test the mlb_core.c and mlb_core.h in this folder in place of fresh output")
    .addOption(modelOption())
    .option("--fuzz <n>", "compare this many generated intervals", wholeNumberFrom(0))
    .option("--seed <s>", `the seed for --fuzz (default: ${DEFAULT_SEED})`, wholeNumberFrom(0))
    .option("--exhaustive", "compare every state of a small machine, and check the policy's invariants")
    .option("--shard <i/n>", "run only part I of N of --fuzz or --exhaustive", parseShard)
    .option(
      "--jobs <n>",
      "share the work among this many processes (default: every core, or fewer for a short run)",
      wholeNumberFrom(1, MAX_JOBS),
    )
    .option("--invariants", "check the policy's invariants on traces and --fuzz too, besides those of safety")
    .option("--ignore-recorded", "do not hold the model to the decisions recorded in traces")
    .addOption(platformOption("use this platform's constants in traces and --fuzz"))
    .addOption(paramOption("fix a parameter in every trace and generated interval"))
    .option(
      "--coverage",
      "report the lines and branches of the C that ran (native only, without the sanitizers)",
    )
    .option("--save <file>", "save a divergence here, as a trace (default: in the cache)")
    .option("--no-shrink", "save the differing interval as it is")
    .option("--kernel-image <file>", "boot this kernel in place of Debian's")
    .option("--kernel-build <dir>", "that kernel's build directory or headers")
    .option("--no-kvm", "emulate the guest even where KVM works")
    .option(
      "--boot-timeout <seconds>",
      "give up on a guest after this long (default: 120)",
      secondsFrom(0.1, 86400),
    )
    .option("--json", "print the result as one JSON object")
    .option(
      "--junit <file>",
      "write the result as JUnit XML too, with a test case for the veto and each source",
    )
    .action((traces: string[], flags: VerifyFlags) => runVerify(traces, flags, terminal));
}
