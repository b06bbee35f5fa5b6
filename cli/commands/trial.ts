import type { Command } from "commander";
import { checkOutputs } from "../../host/output-paths.js";
import { InputError } from "../../model/basics/errors.js";
import { MAX_SEED } from "../../model/simulator/random.js";
import { TrialFailure } from "../../run/trial/errors.js";
import { openModel, type ParamTexts, paramOption } from "../common/model.js";
import { modelOption, pathArgument, wholeNumberFrom } from "../common/options.js";
import { barLine, ProgressBar } from "../common/progress.js";
import { reportOption } from "../common/simulator-options.js";
import { EXIT, type Terminal } from "../common/terminal.js";

interface TrialFlags {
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
  const { ThisMachine } = await import("../../run/trial/this-machine.js");
  const { formatTrial } = await import("../../explore/report/trial-text.js");
  const { writeTrialReport } = await import("../../explore/report/trial-page.js");

  if (words[0] === "") throw new InputError("the command's name is empty");
  checkOutputs([flags.report, flags.trace], words);
  const model = await openModel(flags.model, terminal);
  const [bar, started] = [new ProgressBar(terminal.stderr), Date.now()];
  const onWarning = (message: string): void => {
    bar.clear();
    terminal.tell(`warning: ${message}`);
  };
  const result = await runTrial(new ThisMachine({ words, showOutput: flags.showOutput }, onWarning), {
    ...flags,
    model,
    params: flags.param,
    reveal: flags.taskNames ? { command: words } : undefined,
    onWarning,
    onProgress(fraction, detail) {
      if (flags.showOutput) terminal.tell(`${detail}:`);
      else bar.show(() => barLine(fraction, (Date.now() - started) / 1000, detail));
    },
  }).finally(() => bar.clear());

  if (result.verdict === "worse") terminal.exitCode = EXIT.failed;
  if (flags.json) terminal.printJson(result);
  else terminal.print(formatTrial(result));
  if (flags.report === undefined) return;
  writeTrialReport(flags.report, result);
  terminal.tell(`Wrote ${flags.report}.`);
}

export function addTrial(program: Command, terminal: Terminal): void {
  program
    .command("trial")
    .description("on a running patched kernel, time a command with MLB off and on")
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
    .action((words: string[], flags: TrialFlags) =>
      trial(words, flags, terminal).catch((error) => {
        if (!(error instanceof TrialFailure)) throw error;
        terminal.tell(`mlb: ${error.message}`);
        terminal.exitCode = EXIT.failed;
      }),
    );
}
