import type { ChildProcess } from "node:child_process";
import { start, stop } from "../../host/run.js";
import { InconclusiveError } from "../../model/basics/errors.js";

/** The running copies of the streaming program. */
export class Stressors {
  readonly #copies: ChildProcess[] = [];

  constructor(
    readonly program: string,
    readonly mebibytes: number,
  ) {}

  /** Starts one more, and waits until it streams. */
  add(cpu: number): Promise<void> {
    const copy = start(this.program, [String(cpu), String(this.mebibytes)], {
      stdio: ["ignore", "pipe", "pipe"],
    });
    this.#copies.push(copy);
    return new Promise((resolve, reject) => {
      let stderr = "";
      copy.stderr?.on("data", (text: Buffer) => {
        stderr += text;
      });
      copy.stdout?.once("data", () => resolve());
      copy.once("error", reject).once("close", (code, signal) => {
        reject(
          new InconclusiveError(`the streaming program did not start: ${stderr.trim() || (signal ?? code)}`),
        );
      });
    });
  }

  /** A point that was measured with fewer copies than it claims would bend the curve. */
  checkRunning(): void {
    if (this.#copies.every(({ exitCode, signalCode }) => exitCode === null && signalCode === null)) return;
    throw new InconclusiveError(
      "a copy of the streaming program was killed; if memory ran out, lower --mebibytes",
    );
  }

  async stop(): Promise<void> {
    await Promise.all(this.#copies.map(stop));
  }
}
