import { type Command, Option } from "commander";
import { formatComparison, formatResult, formatScenarios } from "../../explore/report/result-text.js";
import { resolvePlatform } from "../../formats/platform/resolve.js";
import { checkOutputs } from "../../host/output-paths.js";
import { InputError } from "../../model/basics/errors.js";
import type { MemoryModel } from "../../model/simulator/machines.js";
import { POLICIES, type PolicyName } from "../../model/simulator/policies/policy.js";
import { DEFAULT_SEEDS } from "../../model/simulator/random.js";
import { openModel, type ParamTexts, paramOption, settingsOf } from "../common/model.js";
import { modelOption, pathArgument, platformOption } from "../common/options.js";
import {
  durationOption,
  memoryOption,
  reportOption,
  seedOption,
  seedsOption,
} from "../common/simulator-options.js";
import type { Terminal } from "../common/terminal.js";

interface SimulateFlags {
  readonly policy?: PolicyName;
  readonly seed?: number;
  readonly compare?: boolean;
  readonly seeds?: number;
  readonly memory?: MemoryModel;
  readonly duration?: number;
  readonly param?: ParamTexts;
  readonly trace?: string;
  readonly report?: string;
  readonly json?: boolean;
  readonly list?: boolean;
  readonly platform?: string;
  readonly model?: string;
}

async function list(flags: SimulateFlags, terminal: Terminal): Promise<void> {
  const { listScenarios } = await import("../../model/simulator/built-in.js");
  if (flags.json) terminal.printJson({ scenarios: listScenarios() });
  else terminal.print(formatScenarios(listScenarios()));
}

async function simulate(name: string | undefined, flags: SimulateFlags, terminal: Terminal): Promise<void> {
  if (flags.list) return list(flags, terminal);
  if (name === undefined)
    throw new InputError("name a scenario or a file; mlb simulate --list shows the names");
  const { resolveScenario } = await import("../../explore/scenarios/scenario-file.js");
  const { varyScenario } = await import("../../model/simulator/scenario.js");
  const { runScenario } = await import("../../explore/scenarios/run.js");
  const { compare } = await import("../../model/simulator/compare.js");

  const model = await openModel(flags.model, terminal);
  const scenario = varyScenario(await resolveScenario(name, model.core, flags.memory), {
    platform: flags.platform === undefined ? undefined : await resolvePlatform(flags.platform),
    params: settingsOf(flags.param, model),
    durationSeconds: flags.duration,
  });
  const files = [flags.trace, flags.report].filter((file) => file !== undefined);
  checkOutputs(files, [name, flags.platform]);
  const seeds = flags.seeds ?? (flags.compare ? DEFAULT_SEEDS : undefined);
  const options = { ...flags, seeds, core: model.core };

  const run = seeds === undefined || files.length > 0 ? await runScenario(scenario, options) : undefined;
  if (seeds === undefined && run !== undefined) {
    if (flags.json) terminal.printJson(run.result);
    else terminal.print(formatResult(run.result));
  } else {
    const comparison = run?.comparison ?? compare(scenario, options);
    if (flags.json) terminal.printJson(comparison);
    else terminal.print(formatComparison(comparison));
  }
  for (const file of files) terminal.tell(`Wrote ${file}.`);
}

export function addSimulate(program: Command, terminal: Terminal): void {
  program
    .command("simulate")
    .description("run a scenario on a simulated machine, where decisions have consequences")
    .argument("[scenario]", "a built-in name (see --list), or a JSON file")
    .addOption(new Option("--policy <name>", "the scheduler (default: mlb)").choices(POLICIES))
    .addOption(seedOption("the seed, or the first seed of a comparison"))
    .option(
      "--compare",
      `compare cfs, mlb and vbsc over ${DEFAULT_SEEDS} seeds; a trace or timeline is of --policy on the first seed`,
    )
    .addOption(seedsOption("compare the policies over this many seeds"))
    .addOption(durationOption())
    .addOption(memoryOption("in place of the scenario's"))
    .addOption(paramOption())
    .option("--trace <file>", "write the run as a trace, which has decisions only under mlb", pathArgument)
    .addOption(reportOption())
    .option("--json", "print one JSON object")
    .option("--list", "list the built-in scenarios")
    .addOption(platformOption("use this platform's constants, and its bandwidth if known, but keep the CPUs"))
    .addOption(modelOption())
    .action((name: string | undefined, flags: SimulateFlags) => simulate(name, flags, terminal));
}
