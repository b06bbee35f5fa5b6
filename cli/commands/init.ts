import { join } from "node:path";
import { type Command, Option } from "commander";
import { initModel } from "../../kernel-patch/model-copy/init.js";
import { offeredPolicies, offerOf } from "../../kernel-patch/model-copy/offered.js";
import type { UpgradedFile } from "../../kernel-patch/model-copy/upgrade.js";
import { InputError } from "../../model/basics/errors.js";
import { printable, shellQuote } from "../../model/basics/safe-text.js";
import { openModel } from "../common/model.js";
import { EXIT, type Terminal } from "../common/terminal.js";

interface InitFlags {
  readonly policy?: string;
  readonly upgrade?: boolean;
}

function checkCommand(directory: string): string {
  return `mlb check --model ${shellQuote(directory)}`;
}

function init(directory: string, { policy }: InitFlags, terminal: Terminal): void {
  const files = initModel(directory, { policy });
  const what = policy === undefined ? "The default policy's" : "The policy's";
  terminal.print(
    `Copied ${files.length} files to ${directory}. ${what} step is in ${join(directory, offerOf(policy).entry)}.`,
  );
  terminal.print(`After an edit: ${checkCommand(directory)}  # --watch runs it at each save`);
}

function describe({ name, outcome, formerName }: UpgradedFile): string {
  const renamed = formerName === undefined ? "" : ` (it was ${formerName})`;
  const why = outcome === "skipped" ? " (you deleted it, and mlb has changed it since)" : "";
  return printable(`${outcome.padEnd(9)}${name}${renamed}${why}`);
}

async function upgrade(directory: string, terminal: Terminal): Promise<void> {
  const { isModelOfSomeTree } = await import("../../kernel-patch/series/model-files.js");
  const { upgradeModel } = await import("../../kernel-patch/model-copy/upgrade.js");
  // The base would land in the kernel's tree, and outlast a removal.
  if (isModelOfSomeTree(directory))
    throw new InputError(`${directory}: this is a patched tree's model, which mlb generate --update renews`);
  const files = await upgradeModel(directory);
  for (const file of files) terminal.print(describe(file));
  if (files.length === 0) {
    terminal.print(`Nothing to change: ${directory} is up to date.`);
    return;
  }
  for (const { name, revision } of files) {
    if (revision === undefined) continue;
    terminal.tell(
      printable(
        `warning: ${name} is now revision ${revision} of its policy, which decides otherwise than the one that you copied`,
      ),
    );
  }
  try {
    // Changes that merge line by line may still not fit together.
    await openModel(directory, terminal);
    terminal.print(`Upgraded ${directory}. To check it: ${checkCommand(directory)}`);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    terminal.tell(`Upgraded ${directory}, but it needs your hand before it works.\n${error.message}`);
    terminal.exitCode = EXIT.failed;
  }
}

export function addInit(program: Command, terminal: Terminal): void {
  program
    .command("init")
    .description("copy a policy out for editing, or bring a copy up to this release")
    .argument("<dir>", "a new or empty folder, or the copy to upgrade")
    .addOption(
      new Option("--policy <name>", "copy this policy alone (default: the whole shipped model)").choices(
        offeredPolicies(),
      ),
    )
    .addOption(
      new Option("--upgrade", "merge in what mlb has changed since the copy was made").conflicts("policy"),
    )
    .action((directory: string, flags: InitFlags) =>
      flags.upgrade ? upgrade(directory, terminal) : init(directory, flags, terminal),
    );
}
