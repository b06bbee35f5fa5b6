import type { Command } from "commander";
import { formatCpuList } from "../../model/basics/cpu-list.js";
import { jsonLine } from "../../model/basics/safe-text.js";
import { resolvePlatform } from "../../verify/formats/platform/resolve.js";
import type { LiveResult } from "../../verify/live/run.js";
import { openModel, type ParamTexts, paramOption, settingsOf } from "../common/model.js";
import { modelOption, pathArgument, platformOption, wholeNumberFrom } from "../common/options.js";
import { EXIT_FOR_VERDICT, type Terminal } from "../common/terminal.js";

interface LiveFlags {
  readonly kernel: string;
  readonly trace?: string;
  readonly intervals?: number;
  readonly param?: ParamTexts;
  readonly platform?: string;
  readonly model?: string;
  readonly kvm: boolean;
  readonly json?: boolean;
}

function describe({ result, intervals, swaps, moves, observed, mismatch, log }: LiveResult): string {
  const actions = moves === undefined ? ` and ${swaps} swaps` : `, ${swaps} swaps and ${moves} moves`;
  const lines = [`${result}: ${intervals} intervals${actions}, with synthetic counters`];
  if (observed !== undefined) {
    lines.push(
      `  swaps: ${observed.swapsMade} made, ${observed.swapsDropped} dropped, ${observed.swapsSeen} seen in /proc`,
      `  intensive tasks: on CPUs ${formatCpuList(observed.intensiveCpusBefore)} at first, ${formatCpuList(observed.intensiveCpusAfter)} at the end`,
      `  traffic: every task's is within ${(observed.trafficError * 100).toFixed(2)}% of the PMU's count`,
    );
    if (moves !== undefined)
      lines.push(
        `  moves: ${observed.movesMade} made, ${observed.movesDropped} dropped, ${observed.movesSeen} seen in /proc`,
      );
    for (const { name, from, to } of observed.changedParams ?? [])
      lines.push(`  ${name}: changed from ${from} to ${to} through sysfs during the run`);
  }
  if (mismatch !== undefined) {
    lines.push(
      `  interval ${mismatch.interval} differs; --trace saves the record for mlb replay`,
      `    model:  ${jsonLine(mismatch.model)}`,
      `    kernel: ${jsonLine(mismatch.kernel)}`,
    );
  }
  if (log !== undefined) lines.push(`  console: ${log}`);
  return lines.join("\n");
}

async function live(flags: LiveFlags, terminal: Terminal): Promise<void> {
  const { runLive } = await import("../../verify/live/run.js");
  const model = await openModel(flags.model, terminal);
  const result = await runLive({
    kernel: flags.kernel,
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
  else terminal.print(describe(result));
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
    .option("--trace <file>", "save the kernel's record as a trace", pathArgument)
    .option(
      "--intervals <n>",
      "run for at least this many intervals (default: 100)",
      wholeNumberFrom(20, 100_000),
    )
    .option("--no-kvm", "emulate the guest even where KVM works")
    .option("--json", "print the result as one object")
    .addOption(platformOption("the constants for the kernel and the synthetic PMU (default: e5-2690)"))
    .addOption(paramOption())
    .addOption(modelOption())
    .action((flags: LiveFlags) => live(flags, terminal));
}
