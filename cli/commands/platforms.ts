import type { Command } from "commander";
import { detectPlatform } from "../../formats/platform/detect.js";
import { resolvePlatform } from "../../formats/platform/resolve.js";
import { describePlatform, formatPlatforms } from "../../measure/platform-report.js";
import { PLATFORMS } from "../../model/contention/platforms.js";
import { modelOption } from "../common/options.js";
import type { Terminal } from "../common/terminal.js";

async function platforms(nameOrFile: string | undefined, json: boolean, terminal: Terminal): Promise<void> {
  const chosen = nameOrFile === undefined ? undefined : await resolvePlatform(nameOrFile);
  const detected = detectPlatform();
  if (json) {
    for (const platform of chosen ? [chosen] : PLATFORMS)
      terminal.printJson({ ...platform, detected: platform === detected });
  } else {
    terminal.print(chosen ? describePlatform(chosen) : formatPlatforms(PLATFORMS, detected));
  }
}

export function addPlatforms(program: Command, terminal: Terminal): void {
  program
    .command("platforms")
    .description("list the known platforms, or show one with its events")
    .argument("[name-or-file]", "a platform's name, native for this machine's, or a file from mlb calibrate")
    .option("--json", "print one platform a line")
    .addOption(modelOption().hideHelp())
    .action((nameOrFile: string | undefined, flags: { json?: boolean }) =>
      platforms(nameOrFile, flags.json ?? false, terminal),
    );
}
