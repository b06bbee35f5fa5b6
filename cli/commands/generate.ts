import { join, resolve } from "node:path";
import { type Command, Option } from "commander";
import { DEFAULT_PLATFORM } from "../../model/contention/platforms.js";
import { openModel, paramOption } from "../common/model.js";
import { modelOption, pathArgument, platformOption } from "../common/options.js";
import { EXIT, type Terminal } from "../common/terminal.js";
import type { ProposalFlags } from "../generate/proposal.js";

interface GenerateFlags extends ProposalFlags {
  readonly out?: string;
  readonly apply?: boolean;
  readonly check?: boolean;
}

function checkUsage({ out, apply, check, update, remove, force }: GenerateFlags, command: Command): void {
  const revises = update || remove;
  if (force && !revises) command.error("error: option '--force' needs '--update' or '--remove'");
  if (out === undefined && !(apply ? revises : check))
    command.error("error: required option '--out <dir>' not specified");
}

async function generate(flags: GenerateFlags, terminal: Terminal): Promise<void> {
  const { checkApplicable, writeSeries } = await import("../../kernel-patch/series/write.js");
  const { applyCommand } = await import("../../kernel-patch/series/apply-command.js");
  const { propose } = await import("../generate/proposal.js");
  const { check, untestedWarnings } = await import("../generate/check.js");
  const { modelWarnings } = await import("../generate/model-check.js");
  const { kernel, out } = flags;
  if (flags.apply) checkApplicable(kernel);

  const model = await openModel(flags.model, terminal);
  const { change, summary } = await propose(flags, model);
  if (flags.check && !(await check(kernel, change, terminal))) {
    terminal.exitCode = EXIT.failed;
    return;
  }
  const { otherPatches } = writeSeries(change, { out, applyTo: flags.apply ? kernel : undefined });

  if (out !== undefined) for (const name of change.patches.keys()) terminal.print(join(out, name));
  terminal.tell(summary);
  const warnings = [...change.warnings, ...(flags.check || flags.remove ? [] : untestedWarnings(change))];
  if (!flags.remove) warnings.push(...modelWarnings(model));
  if (otherPatches.length > 0) warnings.push(`${out} also holds ${otherPatches.join(", ")}`);
  for (const warning of warnings) terminal.tell(`warning: ${warning}`);

  if (change.patches.size === 0) return;
  if (flags.apply) {
    terminal.tell(
      `Applied to ${resolve(kernel)}.${flags.remove ? "" : " Build it with CONFIG_SCHED_MLB=y."}`,
    );
    return;
  }
  if (out === undefined) {
    terminal.tell("Nothing was written; --out names a folder for the patches.");
    return;
  }
  const { command, obstacle } = await applyCommand(kernel, change, out, otherPatches);
  if (obstacle !== undefined) terminal.tell(`Use --apply or patch -p1, since ${obstacle}.`);
  terminal.tell(`In the tree, run: ${command}`);
}

export function addGenerate(program: Command, terminal: Terminal): void {
  program
    .command("generate")
    .description("write the patch series for a kernel tree, or the patch that updates or removes it")
    .requiredOption("--kernel <tree-or-tarball>", "the kernel's source", pathArgument)
    .option(
      "--out <dir>",
      "the folder for the patches (not needed to check, or to apply an update or a removal)",
      pathArgument,
    )
    .addOption(
      platformOption(
        `the events and constants to build in (default: ${DEFAULT_PLATFORM}; an update keeps the tree's)`,
      ),
    )
    .addOption(paramOption("build in another default for a parameter").conflicts("remove"))
    .option("--apply", "patch the tree as well")
    .option(
      "--check",
      "first compile the touched files in a copy of the tree, and write nothing if that fails",
    )
    .option("--update", "write one patch, from the series in the tree to the new one")
    .addOption(new Option("--remove", "write the patch that takes MLB out of the tree").conflicts("update"))
    .option("--force", "let --update or --remove discard hand edits of mlb's files and hooks")
    .option("--signoff", "sign the patches off with your git identity")
    .addOption(modelOption())
    .action((flags: GenerateFlags, command: Command) => {
      checkUsage(flags, command);
      return generate(flags, terminal);
    });
}
