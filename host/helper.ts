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

interface Running {
  readonly child: ChildProcessByStdio<Writable, Readable, null>;
  readonly answers: AsyncIterator<string>;
  readonly ended: Promise<unknown>;
}

function startHelper(program: string): Running {
  const child = spawn(program, [], { stdio: ["pipe", "pipe", "ignore"], detached: true });
  const ended = new Promise((resolve) => child.once("exit", resolve).once("error", resolve));
  if (child.pid === undefined)
    throw new InconclusiveError(`the helper ${basename(program)} could not be started`);
  // Its end shows as a missing answer.
  child.stdin.on("error", () => {});
  return {
    child,
    answers: createInterface({ input: child.stdout })[Symbol.asyncIterator](),
    ended,
  };
}

/**
 * A program that makes the system calls that Node lacks, as `templates/run/requests.h` describes. It starts at
 * the first request. It has a session of its own and is never killed, so it finishes one whatever becomes of mlb.
 */
export class Helper {
  #running: Running | undefined;
  #isClosed = false;

  constructor(private readonly program: string) {}

  /** One batch at a time. */
  async ask(requests: readonly string[]): Promise<string[]> {
    const ended = (): Error => new InconclusiveError(`the helper ${basename(this.program)} has ended`);
    if (requests.length === 0) return [];
    if (this.#isClosed) throw ended();
    this.#running ??= startHelper(this.program);
    this.#running.child.stdin.write(`${requests.join("\n")}\n\n`);
    const answers: string[] = [];
    while (answers.length < requests.length) {
      const { done, value } = await this.#running.answers.next();
      if (done) throw ended();
      answers.push(value);
    }
    return answers;
  }

  /** Waits a moment for its end. A helper that was stopped does not hold mlb up. */
  async close(): Promise<void> {
    this.#isClosed = true;
    if (this.#running === undefined) return;
    const { child, ended } = this.#running;
    child.stdin.end();
    await Promise.race([ended, sleep(PATIENCE_MS, undefined, { ref: false })]);
    child.unref();
    (child.stdout as Socket).unref();
  }
}
