import type { Command } from "commander";
import { checkOutputs } from "../../host/output-paths.js";
import { InputError } from "../../model/basics/errors.js";
import { MAX_PID } from "../../model/schema/catalogue.js";
import { openModel, type ParamTexts, paramOption } from "../common/model.js";
import { modelOption, pathArgument, wholeNumberFrom } from "../common/options.js";
import type { Terminal } from "../common/terminal.js";
import { type TrafficFlags, trafficOptions, trafficRequestOf } from "../common/traffic-options.js";

interface RunFlags extends TrafficFlags {
  readonly pid?: number;
  readonly param?: ParamTexts;
  readonly model?: string;
  readonly trace?: string;
  readonly dryRun?: boolean;
}

async function run(words: readonly string[], flags: RunFlags, terminal: Terminal): Promise<void> {
  const { runBeside, runCommand } = await import("../../run/run.js");
  if ((flags.pid === undefined) === (words.length === 0))
    throw new InputError("give either a command, after --, or --pid");
  if (words[0] === "") throw new InputError("the command's name is empty");
  checkOutputs([flags.trace], words);
  // A summary that nobody reads must not change the exit code.
  terminal.stderr.on("error", () => {});
  const options = {
    ...(await trafficRequestOf(flags)),
    core: (await openModel(flags.model, terminal)).core,
    params: flags.param,
    trace: flags.trace,
    dryRun: flags.dryRun,
    tell(lines: readonly string[]): void {
      for (const line of lines) terminal.tell(`mlb run: ${line}`);
    },
  };
  if (flags.pid !== undefined) return runBeside(flags.pid, options);

  const { exitCode, wasInterrupted, notStarted } = await runCommand(words, options);
  if (notStarted !== undefined) terminal.tell(`mlb: ${notStarted}`);
  terminal.exitCode = exitCode;
  // A shell ends its script only if the child that it waited for died of the Ctrl-C.
  if (wasInterrupted) process.once("exit", () => process.kill(process.pid, "SIGINT"));
}

export function addRun(program: Command, terminal: Terminal): void {
  const command = program
    .command("run")
    .description("on a stock kernel, place a command's threads as the model decides")
    .usage("[options] (-- <command...> | --pid <pid>)")
    .argument("[command...]", "a program and its arguments; no shell reads them")
    .option(
      "--pid <pid>",
      "instead, place a running process until it ends, or Ctrl-C",
      wholeNumberFrom(1, MAX_PID),
    )
    .addOption(paramOption("set interval_ms, an event or one of the model's parameters"))
    .addOption(modelOption())
    .option("--trace <file>", "save the steps as a trace", pathArgument)
    .option("--dry-run", "only watch, and move nothing");
  for (const option of trafficOptions()) command.addOption(option);
  command.action((words: string[], flags: RunFlags) => run(words, flags, terminal));
}
