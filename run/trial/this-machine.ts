import { closeSync, constants, openSync, readFileSync, writeFileSync } from "node:fs";
import { constants as system } from "node:os";
import { onEarlyExit } from "../../host/cleanup.js";
import { fileError } from "../../host/files.js";
import { KERNEL_STREAM, readWaiting } from "../../measure/kernel-record/record.js";
import { runCommand, type UserCommand } from "./command.js";
import type { Timing, TrialHost, Write } from "./host.js";

function quit(): void {
  process.exit(128 + system.signals.SIGQUIT);
}

/** The machine that mlb runs on. */
export class ThisMachine implements TrialHost {
  readonly #buffer = Buffer.alloc(1 << 20);
  #record = -1;

  constructor(
    private readonly command: UserCommand,
    private readonly onWarning: (message: string) => void,
  ) {}

  async read(path: string): Promise<string> {
    return readFileSync(path, "utf8");
  }

  async write(path: string, text: string): Promise<void> {
    writeFileSync(path, text);
  }

  writeOnExit(last: () => readonly Write[]): () => void {
    const withdraw = onEarlyExit(() => {
      for (const [path, text] of last()) {
        try {
          writeFileSync(path, text);
        } catch (error) {
          this.onWarning(`${fileError(path, "restore", error).message}; it was ${text.trim()}`);
        }
      }
    });
    // Ctrl-\ would otherwise skip the writes, and leave the command running.
    process.on("SIGQUIT", quit);
    return () => {
      process.off("SIGQUIT", quit);
      withdraw();
    };
  }

  async openRecord(): Promise<void> {
    this.#record = openSync(KERNEL_STREAM, constants.O_RDONLY | constants.O_NONBLOCK);
  }

  async drainRecord(): Promise<string> {
    for (let text = ""; ; ) {
      const more = readWaiting(KERNEL_STREAM, this.#record, this.#buffer);
      if (!more) return text;
      text += more;
    }
  }

  async closeRecord(): Promise<void> {
    closeSync(this.#record);
  }

  runCommand(signal: AbortSignal): Promise<Timing> {
    return runCommand(this.command, signal);
  }
}
