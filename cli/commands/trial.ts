import { type Command, Option } from "commander";
import { checkOutputs } from "../../host/output-paths.js";
import { InputError } from "../../model/basics/errors.js";
import { MAX_SEED } from "../../model/simulator/random.js";
import { TrialFailure } from "../../run/trial/errors.js";
import type { TrialOptions } from "../../run/trial/rounds.js";
import { openModel, type ParamTexts, paramOption } from "../common/model.js";
import { modelOption, pathArgument, wholeNumberFrom } from "../common/options.js";
import { barLine, ProgressBar } from "../common/progress.js";
import { reportOption } from "../common/simulator-options.js";
import { EXIT, type Terminal } from "../common/terminal.js";
import { type TrafficFlags, trafficOptions, trafficRequestOf } from "../common/traffic-options.js";

interface TrialFlags extends TrafficFlags {
  readonly via: "kernel" | "run";
  readonly rounds: number;
  readonly seed?: number;
  readonly param?: ParamTexts;
  readonly model?: string;
  readonly json?: boolean;
  readonly report?: string;
  readonly trace?: string;
  readonly taskNames?: boolean;
  readonly showOutput?: boolean;
}

async function trial(words: readonly string[], flags: TrialFlags, terminal: Terminal): Promise<void> {
  const { runTrial } = await import("../../run/trial/trial.js");
  const { runTrialViaRun } = await import("../../run/trial/via-run.js");
  const { ThisMachine } = await import("../../run/trial/this-machine.js");
  const { formatTrial } = await import("../../explore/report/trial-text.js");
  const { writeTrialReport } = await import("../../explore/report/trial-page.js");

  if (words[0] === "") throw new InputError("the command's name is empty");
  const misplaced = (["source", "assume", "platform"] as const).find((name) => flags[name] !== undefined);
  if (flags.via !== "run" && misplaced) throw new InputError(`--${misplaced} goes only with --via run`);
  checkOutputs([flags.report, flags.trace], words);
  const model = await openModel(flags.model, terminal);
  const [bar, started] = [new ProgressBar(terminal.stderr), Date.now()];
  const onWarning = (message: string): void => {
    bar.clear();
    terminal.tell(`warning: ${message}`);
  };
  const command = { words, showOutput: flags.showOutput };
  const options: TrialOptions = {
    ...flags,
    model,
    params: flags.param,
    reveal: flags.taskNames ? { command: words } : undefined,
    onWarning,
    onProgress(fraction, detail) {
      if (flags.showOutput) terminal.tell(`${detail}:`);
      else bar.show(() => barLine(fraction, (Date.now() - started) / 1000, detail));
    },
  };
  const result = await (flags.via === "run"
    ? runTrialViaRun(command, { ...options, ...(await trafficRequestOf(flags)) })
    : runTrial(new ThisMachine(command, onWarning), options)
  ).finally(() => bar.clear());

  if (result.verdict === "worse") terminal.exitCode = EXIT.failed;
  if (flags.json) terminal.printJson(result);
  else terminal.print(formatTrial(result));
  if (flags.report === undefined) return;
  writeTrialReport(flags.report, result);
  terminal.tell(`Wrote ${flags.report}.`);
}

export function addTrial(program: Command, terminal: Terminal): void {
  const command = program
    .command("trial")
    .description("time a command with MLB off and on: on a patched kernel, or with --via run on any")
    .usage("[options] -- <command...>")
    .argument("<command...>", "a program and its arguments; no shell reads them")
    .option("--rounds <n>", "how many pairs of runs", wholeNumberFrom(2, 10_000), 10)
    .option("--seed <number>", "of the pairs' order (default: a random one)", wholeNumberFrom(0, MAX_SEED))
    .addOption(paramOption("set interval_ms, an event or one of the model's parameters for the trial"))
    .addOption(modelOption())
    .option("--json", "print the result as one object")
    .addOption(reportOption("the result"))
    .option("--trace <file>", "save the kernel's record as a trace", pathArgument)
    .option("--task-names", "put the command line and the tasks' names in the result and the trace")
    .option("--show-output", "send the command's output to standard error")
    .addOption(
      new Option("--via <way>", "the patched kernel, or the model at user level as in mlb run")
        .choices(["kernel", "run"])
        .default("kernel"),
    );
  for (const option of trafficOptions("--via run: ")) command.addOption(option);
  command.action((words: string[], flags: TrialFlags) =>
    trial(words, flags, terminal).catch((error) => {
      if (!(error instanceof TrialFailure)) throw error;
      terminal.tell(`mlb: ${error.message}`);
      terminal.exitCode = EXIT.failed;
    }),
  );
}
