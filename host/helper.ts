import { type ChildProcessByStdio, spawn } from "node:child_process";
import type { Socket } from "node:net";
import { basename } from "node:path";
import { createInterface } from "node:readline";
import type { Readable, Writable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { getSystemErrorName } from "node:util";
import { InconclusiveError } from "../model/basics/errors.js";

const PATIENCE_MS = 1000;

/** The name of the errno in an answer, such as `ESRCH`, if it is a failure. */
export function failureIn(answer: string): string | undefined {
  return answer.startsWith("-") ? getSystemErrorName(Number(answer)) : undefined;
}

/**
 * A program that makes the system calls that Node lacks, as `templates/run/requests.h` describes.
 * It has a session of its own and is never killed, so it finishes a request whatever becomes of mlb.
 */
export class Helper {
  readonly #child: ChildProcessByStdio<Writable, Readable, null>;
  readonly #answers: AsyncIterator<string>;
  readonly #ended: Promise<unknown>;

  constructor(private readonly program: string) {
    this.#child = spawn(program, [], { stdio: ["pipe", "pipe", "ignore"], detached: true });
    this.#ended = new Promise((resolve) => this.#child.once("exit", resolve).once("error", resolve));
    // Its end shows as a missing answer.
    this.#child.stdin.on("error", () => {});
    this.#answers = createInterface({ input: this.#child.stdout })[Symbol.asyncIterator]();
  }

  /** One batch at a time. */
  async ask(requests: readonly string[]): Promise<string[]> {
    if (requests.length > 0) this.#child.stdin.write(`${requests.join("\n")}\n\n`);
    const answers: string[] = [];
    while (answers.length < requests.length) {
      const { done, value } = await this.#answers.next();
      if (done) throw new InconclusiveError(`the helper ${basename(this.program)} has ended`);
      answers.push(value);
    }
    return answers;
  }

  /** Waits a moment for its end. A helper that was stopped does not hold mlb up. */
  async close(): Promise<void> {
    this.#child.stdin.end();
    await Promise.race([this.#ended, sleep(PATIENCE_MS, undefined, { ref: false })]);
    this.#child.unref();
    (this.#child.stdout as Socket).unref();
  }
}
