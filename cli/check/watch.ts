import { constants } from "node:os";
import { fileURLToPath } from "node:url";
import { stateOfSaves } from "../../explore/check/saves.js";
import { rerunOnChange } from "../../host/rerun.js";
import { readSources } from "../../kernel-patch/model-copy/sources.js";
import type { Terminal } from "../common/terminal.js";

/** tsx finds main.ts by this name too. */
const MAIN = fileURLToPath(new URL("../main.js", import.meta.url));

/** Each check is a process of its own, since only that can be stopped in the midst of a simulation. */
export async function watch(directory: string, flags: readonly string[], terminal: Terminal): Promise<void> {
  // A mistyped path is refused, and not waited for.
  readSources(directory);
  const signal = await rerunOnChange(
    process.execPath,
    [...process.execArgv, MAIN, "check", `--model=${directory}`, ...flags],
    {
      stateOfInputs: () => stateOfSaves(directory),
      onStart({ stdout, stderr }) {
        terminal.tell(`Checking ${directory} at ${new Date().toTimeString().slice(0, 8)}`);
        stdout?.on("data", (bytes: Buffer) => terminal.stdout.write(bytes));
        stderr?.on("data", (bytes: Buffer) => terminal.stderr.write(bytes));
      },
      onEnd(killedBy) {
        if (killedBy !== null) terminal.tell(`mlb: the check was ended by ${killedBy}`);
        terminal.tell("Waiting for a save. Ctrl-C ends the watch.");
      },
      onChange: (wasRunning) =>
        terminal.tell(wasRunning ? "A file has changed, so that check was cancelled.\n" : ""),
    },
  );
  terminal.exitCode = 128 + constants.signals[signal];
}
