// Traffic from bursts of register samples: whom to sample when, and what to believe.
import { machine } from "node:os";
import { buildProgram } from "../../host/build-program.js";
import { failureIn, Helper } from "../../host/helper.js";
import { lastLevelCacheBytes, readTopology } from "../../host/machine/topology.js";
import { InconclusiveError } from "../../model/basics/errors.js";
import { AddressSpace } from "../estimate/address-space.js";
import { Loops } from "../estimate/operands.js";
import { parseSamples } from "../estimate/samples.js";
import { estimateGbps } from "../estimate/streams.js";
import type { Counts } from "../read-counts.js";
import { CACHE_LINE_BYTES } from "../traffic-unit.js";
import type { TrafficMeter } from "../watch/meter.js";
import type { Activity, Thread } from "../watch/threads.js";
import { PerfFailures, perfFailureOf } from "./perf-failure.js";
import type { TrafficSource } from "./source.js";

/** A burst slows its thread, so a settled one has at most one in this time. */
const REST_MS = 900;
const BURSTS_PER_CPU = 2;
/** After this long, the burst of a thread that hardly runs gives way to others. */
const PATIENCE_MS = 5000;

interface History {
  readonly firstSeenMs: number;
  /** When its last burst began. */
  sampledMs: number;
  /** The last three bursts' GB/s, oldest first. */
  readings: number[];
  handle?: string;
  readonly loops: Loops;
}

/** Any other thread would take too long over a burst. */
function isBusy({ runnablePercent }: Activity): boolean {
  return runnablePercent >= 10;
}

/** The median, so that one burst in an odd phase counts for nothing. */
function gbpsOf({ readings }: History): number {
  return readings.length < 3 ? (readings.at(-1) ?? 0) : readings.toSorted((a, b) => a - b)[1];
}

/** A young program is still setting up, and a burst that disagrees is soon checked. */
function dueMs(history: History): number {
  const [believed, latest = 0] = [gbpsOf(history), history.readings.at(-1)];
  if (latest > 2 * believed || believed > 2 * latest) return 0;
  return history.sampledMs + Math.min((history.sampledMs - history.firstSeenMs) / 4, REST_MS);
}

class EstimatedTraffic implements TrafficMeter {
  readonly #histories = new Map<Thread, History>();
  readonly #failures = new PerfFailures();
  readonly #cpus = [...readTopology().values()].flat();
  readonly #cacheBytes = lastLevelCacheBytes(this.#cpus[0]);

  constructor(private readonly helper: Helper) {}

  async measure(active: readonly Activity[]): Promise<Map<Thread, Counts>> {
    const now = performance.now();
    const busy = new Set(active.filter(isBusy).map(({ thread }) => thread));
    const pending = await this.#collect(busy, now);
    const histories = active.map((activity) => {
      const history = this.#histories.get(activity.thread) ?? {
        firstSeenMs: now,
        sampledMs: 0,
        readings: [],
        loops: new Loops(),
      };
      this.#histories.set(activity.thread, history);
      return { ...activity, history };
    });
    const due = histories
      .filter(
        ({ thread, history }) => busy.has(thread) && history.handle === undefined && dueMs(history) <= now,
      )
      .sort((a, b) => dueMs(a.history) - dueMs(b.history))
      .slice(0, Math.max(BURSTS_PER_CPU * this.#cpus.length - pending, 0));
    const answers = await this.helper.ask(due.map(({ thread }) => `sample ${thread.tid}`));
    for (const [index, { history }] of due.entries()) {
      const failure = failureIn(answers[index]);
      history.sampledMs = now;
      if (failure) this.#failures.add(failure);
      else history.handle = answers[index];
    }
    return new Map(
      histories.map(({ thread, history, runtimeNs }) => [
        thread,
        { traffic: Math.round((gbpsOf(history) * runtimeNs) / CACHE_LINE_BYTES), bufferFull: 0 },
      ]),
    );
  }

  notes(): string[] {
    return this.#failures.notes();
  }

  close(): Promise<void> {
    return this.helper.close();
  }

  /** Takes in the bursts that are over, and says how many of the busy threads' go on. */
  async #collect(busy: ReadonlySet<Thread>, now: number): Promise<number> {
    const bursts = [...this.#histories].flatMap(([thread, history]) => {
      if (thread.hasEnded) this.#histories.delete(thread);
      const isWanted = busy.has(thread) || (!thread.hasEnded && now - history.sampledMs < PATIENCE_MS);
      return history.handle === undefined ? [] : [{ thread, history, isWanted }];
    });
    const answers = await this.helper.ask(
      bursts.map(({ history, isWanted }) => `${isWanted ? "take" : "close"} ${history.handle}`),
    );
    let pending = 0;
    for (const [index, { thread, history, isWanted }] of bursts.entries()) {
      if (isWanted && failureIn(answers[index])) {
        if (busy.has(thread)) pending++;
        continue;
      }
      history.handle = undefined;
      if (!isWanted) continue;
      const samples = parseSamples(Buffer.from(answers[index], "hex"));
      const gbps = estimateGbps(samples, new AddressSpace(thread.tid), this.#cacheBytes, history.loops);
      history.readings = [...history.readings.slice(-2), gbps];
    }
    return pending;
  }
}

export async function estimatedTraffic(): Promise<TrafficSource> {
  if (machine() !== "x86_64") throw new InconclusiveError(`it reads x86-64 code, and this is ${machine()}`);
  const program = await buildProgram("events");
  const helper = new Helper(program);
  const [answer] = await helper.ask(["sample 0"]).finally(() => helper.close());
  const failure = failureIn(answer);
  if (failure) throw new InconclusiveError(perfFailureOf(failure));
  return {
    name: "estimate",
    description: "an estimate from sampled registers",
    labelFor: () => "estimated",
    open: () => new EstimatedTraffic(new Helper(program)),
  };
}
