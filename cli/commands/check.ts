import type { Command } from "commander";
import { describeAnswer, exitCodeFor } from "../check/report.js";
import { tellWarnings } from "../common/model.js";
import { pathArgument } from "../common/options.js";
import { barLine, ProgressBar } from "../common/progress.js";
import type { Terminal } from "../common/terminal.js";

interface CheckFlags {
  readonly model: string;
  readonly watch?: boolean;
  readonly json?: boolean;
}

async function checkOnce({ model, json }: CheckFlags, terminal: Terminal): Promise<void> {
  const { checkModel } = await import("../../explore/check/check.js");
  const bar = new ProgressBar(terminal.stderr);
  let stageStart = Date.now();
  const answers = await checkModel(model, {
    onLoad: (loaded) => tellWarnings(loaded, terminal),
    onProgress: (fraction, detail) =>
      bar.show(() => barLine(fraction, (Date.now() - stageStart) / 1000, detail)),
    onAnswer(question, answer) {
      bar.clear();
      stageStart = Date.now();
      if (!json) terminal.print(describeAnswer(question, answer));
    },
  }).finally(() => bar.clear());
  terminal.exitCode = exitCodeFor(answers);
  if (json) terminal.printJson({ model, ...answers });
}

export function addCheck(program: Command, terminal: Terminal): void {
  program
    .command("check")
    .description("say whether an edited model is safe, whether its C is identical, and whether it is better")
    .requiredOption("--model <dir>", "the copy of the model to check (see mlb init)", pathArgument)
    .option("--watch", "check again at each save, until Ctrl-C")
    .option("--json", "print one JSON object for each check")
    .action(async (flags: CheckFlags) => {
      if (!flags.watch) return checkOnce(flags, terminal);
      const { watch } = await import("../check/watch.js");
      return watch(flags.model, flags.json ? ["--json"] : [], terminal);
    });
}
