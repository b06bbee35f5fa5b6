import type { Command } from "commander";
import { initModel } from "../../kernel-patch/model-copy/init.js";
import { shellQuote } from "../../model/basics/safe-text.js";
import type { Terminal } from "../common/terminal.js";

export function addInit(program: Command, terminal: Terminal): void {
  program
    .command("init")
    .description("copy the model's core out for editing")
    .argument("<dir>", "a new or empty folder")
    .action((directory: string) => {
      const files = initModel(directory);
      terminal.print(`Copied ${files.length} files to ${directory}. Algorithm 1 is in balance.ts.`);
      terminal.print(
        `After an edit: mlb verify --backend native --fuzz 20000 --model ${shellQuote(directory)}`,
      );
    });
}
