import { once } from "node:events";
import type { Writable } from "node:stream";
import { jsonLine, printableLines } from "../../model/basics/safe-text.js";
import type { Verdict } from "../../verify/differential/comparison/result.js";

export const EXIT = { success: 0, failed: 1, badInput: 2, inconclusive: 3 } as const;

export const EXIT_FOR_VERDICT: Readonly<Record<Verdict, number>> = {
  identical: EXIT.success,
  diverged: EXIT.failed,
  failed: EXIT.failed,
  inconclusive: EXIT.inconclusive,
};

export type Stream = Writable & { readonly isTTY?: boolean; readonly columns?: number };

/** Where a command's words and exit code go. Nothing printed here can control the terminal. */
export class Terminal {
  exitCode: number = EXIT.success;

  constructor(
    readonly stdout: Stream,
    readonly stderr: Stream,
  ) {}

  /** A result. */
  print(text: string): void {
    this.stdout.write(`${printableLines(text)}\n`);
  }

  printJson(value: unknown): void {
    this.stdout.write(`${jsonLine(value)}\n`);
  }

  /** Progress, a warning or an error. */
  tell(text: string): void {
    this.stderr.write(`${printableLines(text)}\n`);
  }

  /** Waits for a slow reader, so that a long output does not pile up in memory. */
  async drain(): Promise<void> {
    if (this.stdout.writableNeedDrain) await once(this.stdout, "drain");
  }
}
