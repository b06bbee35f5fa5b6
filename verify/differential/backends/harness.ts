import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { withScratchDirectory } from "../../../host/files.js";
import { InconclusiveError } from "../../../model/basics/errors.js";
import { QUIT } from "../wire/shapes.js";
import { Channel } from "./channel.js";

/** Whatever the C runs in: a host process or a guest. */
export interface Runner {
  readonly pid: number | undefined;
  readonly exited: Promise<unknown>;
  stop(): Promise<unknown>;
  /** Once it has exited: whether a signal from outside ended it, which is no fault of the C. */
  wasKilled(): boolean;
  /** The telling part of its output. */
  lastWords(): string;
}

/** The C died or hung while it was replaying. */
export interface Death {
  readonly kind: "crash" | "hang";
  readonly log: string;
}

const TICK_MS = 10;
/** A hang that burns no CPU time, such as a deadlock, gets this many times the limit on the clock. */
const CLOCK_FACTOR = 30;

function cpuMs(pid: number | undefined): number {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, "latin1")
      .replace(/^.*\) /s, "")
      .split(" ");
    return (Number(fields[11]) + Number(fields[12])) * TICK_MS;
  } catch {
    return 0;
  }
}

/** One running copy of the C, and the watch that is kept on it. */
export class Harness {
  readonly channel: Channel;
  readonly #runner: Runner;
  #exited = false;
  #closed = false;
  #stall = { progress: -1, naps: 0, cpuMs: 0 };

  private constructor(channel: Channel, runner: Runner) {
    this.channel = channel;
    this.#runner = runner;
    void runner.exited.then(() => {
      this.#exited = true;
    });
  }

  /** `launch` gets the channel's file, in a scratch folder that lasts until the harness is up. */
  static start(
    what: string,
    timeoutSeconds: number,
    launch: (channel: Channel, path: string, scratch: string) => Promise<Runner>,
  ): Promise<Harness> {
    return withScratchDirectory(async (scratch) => {
      const path = join(scratch, "channel");
      const channel = new Channel(path);
      const runner = await launch(channel, path, scratch).catch((error: unknown) => {
        channel.close();
        throw error;
      });
      const harness = new Harness(channel, runner);
      const deadline = Date.now() + 1000 * timeoutSeconds;
      while (!channel.refresh()) {
        if (harness.#exited || Date.now() > deadline) {
          const how = harness.#exited
            ? "ended before the harness was up"
            : `was not up in ${timeoutSeconds} s`;
          await harness.stop();
          throw new InconclusiveError(`${what} ${how}:\n${runner.lastWords()}`);
        }
        await sleep(2);
      }
      return harness;
    });
  }

  /**
   * Waits a moment for an answer that is due. It is a hang once the C has used `limitMs` of CPU time
   * without getting on, so a busy machine does not cause one.
   */
  async wait(limitMs: number): Promise<Death | undefined> {
    const hadExited = this.#exited;
    this.channel.refresh();
    if (this.channel.progress !== this.#stall.progress) {
      this.#stall = { progress: this.channel.progress, naps: 0, cpuMs: 0 };
      return undefined;
    }
    if (hadExited && this.#runner.wasKilled())
      throw new InconclusiveError(`the harness was killed from outside:\n${this.#runner.lastWords()}`);
    if (hadExited) return { kind: "crash", log: this.#runner.lastWords() };
    const naps = ++this.#stall.naps;
    if (naps === TICK_MS) this.#stall.cpuMs = cpuMs(this.#runner.pid);
    const burnt = naps % TICK_MS === 0 ? cpuMs(this.#runner.pid) - this.#stall.cpuMs : 0;
    if (burnt > limitMs || naps > CLOCK_FACTOR * limitMs) {
      await this.#runner.stop();
      return { kind: "hang", log: this.#runner.lastWords() };
    }
    await sleep(1);
    return undefined;
  }

  /** The time that the C spent without work is no part of a hang. */
  resetWatch(): void {
    this.#stall.progress = -1;
  }

  /** Lets the harness end by itself, as it must to write its coverage. */
  async quit(): Promise<void> {
    this.channel.send(Uint32Array.of(QUIT));
    await this.#runner.exited;
  }

  async stop(): Promise<void> {
    await this.#runner.stop();
    if (!this.#closed) this.channel.close();
    this.#closed = true;
  }
}
