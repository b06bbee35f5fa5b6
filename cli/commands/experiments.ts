import { type Command, Option } from "commander";
import { resolvePlatform } from "../../formats/platform/resolve.js";
import type { MemoryModel } from "../../model/simulator/machines.js";
import { DEFAULT_SEEDS } from "../../model/simulator/random.js";
import { openModel, type ParamTexts, paramOption, settingsOf } from "../common/model.js";
import { modelOption, platformOption } from "../common/options.js";
import { memoryOption, seedOption, seedsOption } from "../common/simulator-options.js";
import type { Terminal } from "../common/terminal.js";

interface ExperimentFlags {
  readonly seed?: number;
  readonly seeds?: number;
  readonly param?: ParamTexts;
  readonly memory?: MemoryModel;
  readonly json?: boolean;
  readonly markdown?: boolean;
  readonly platform?: string;
  readonly model?: string;
}

async function experiments(
  ids: readonly string[],
  flags: ExperimentFlags,
  terminal: Terminal,
): Promise<void> {
  const { runExperiments } = await import("../../explore/experiments/run.js");
  const { findingsAsMarkdown, formatFindings } = await import("../../explore/experiments/findings-text.js");
  const model = await openModel(flags.model, terminal);
  const findings = runExperiments(ids, {
    seed: flags.seed,
    seeds: flags.seeds,
    memory: flags.memory,
    params: settingsOf(flags.param, model),
    platform: flags.platform === undefined ? undefined : await resolvePlatform(flags.platform),
    core: model.core,
    onProgress: (scenario, policy, memory) =>
      terminal.tell(`simulating ${scenario} under ${policy}, with ${memory} memory`),
  });
  if (flags.json) terminal.printJson(findings);
  else terminal.print(flags.markdown ? findingsAsMarkdown(findings) : formatFindings(findings));
}

export function addExperiments(program: Command, terminal: Terminal): void {
  program
    .command("experiments")
    .description("simulate the paper's experiments, and set each of its claims beside the result")
    .argument("[claims...]", "only the claims with these ids")
    .addOption(seedsOption(`how many seeds (default: ${DEFAULT_SEEDS})`))
    .addOption(seedOption("the first seed"))
    .addOption(memoryOption("in place of both"))
    .addOption(paramOption())
    .option("--json", "print one JSON object")
    .addOption(new Option("--markdown", "print a Markdown table").conflicts("json"))
    .addOption(platformOption("use this platform's memory system in every scenario"))
    .addOption(modelOption())
    .action((ids: string[], flags: ExperimentFlags) => experiments(ids, flags, terminal));
}
