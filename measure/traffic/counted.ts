// Traffic from hardware counters, one set for each thread.
import { buildProgram } from "../../host/build-program.js";
import { failureIn, Helper } from "../../host/helper.js";
import { InconclusiveError } from "../../model/basics/errors.js";
import { printable } from "../../model/basics/safe-text.js";
import type { PerfEvent } from "../../model/contention/platforms.js";
import type { Counts } from "../read-counts.js";
import type { TrafficMeter } from "../watch/meter.js";
import type { Activity, Thread } from "../watch/threads.js";
import { PerfFailures, perfFailureOf } from "./perf-failure.js";
import type { TrafficSource } from "./source.js";

interface Counter {
  readonly handle: string;
  readonly quantity: keyof Counts;
  count: number;
  /** How long the thread has run with this event on a counter. */
  runningNs: number;
}

type Events = readonly (readonly [keyof Counts, PerfEvent])[];

function codeOf({ type, config, config1 = "0" }: PerfEvent): string {
  return `${type} ${config} ${config1}`;
}

/**
 * The count that goes with `runtimeNs`, at the rate since the last reading. The counter covers another
 * span if it was opened late, had to take turns, or was read after mlb had been held up.
 */
function advance(counter: Counter, reading: string, runtimeNs: number): number {
  if (failureIn(reading)) return 0;
  const [count, runningNs] = reading.split(" ").map(Number);
  const [counted, coveredNs] = [count - counter.count, runningNs - counter.runningNs];
  Object.assign(counter, { count, runningNs });
  return coveredNs > 0 ? Math.round((counted * runtimeNs) / coveredNs) : 0;
}

class CountedTraffic implements TrafficMeter {
  readonly #counters = new Map<Thread, Counter[]>();
  readonly #failures = new PerfFailures();

  constructor(
    private readonly helper: Helper,
    private readonly events: Events,
  ) {}

  async measure(active: readonly Activity[]): Promise<Map<Thread, Counts>> {
    await this.#closeEnded();
    const threads = active.map(({ thread }) => thread);
    const counters = active.flatMap(({ thread, runtimeNs }) =>
      (this.#counters.get(thread) ?? []).map((counter) => ({ thread, runtimeNs, counter })),
    );
    const answers = await this.helper.ask(counters.map(({ counter }) => `read ${counter.handle}`));
    const counts = new Map(threads.map((thread) => [thread, { traffic: 0, bufferFull: 0 }]));
    for (const [index, { thread, runtimeNs, counter }] of counters.entries()) {
      const count = advance(counter, answers[index], runtimeNs);
      Object.assign(counts.get(thread) ?? {}, { [counter.quantity]: count });
    }
    await this.#open(threads.filter((thread) => !this.#counters.has(thread)));
    return counts;
  }

  notes(): string[] {
    return this.#failures.notes();
  }

  close(): Promise<void> {
    return this.helper.close();
  }

  async #open(threads: readonly Thread[]): Promise<void> {
    const wanted = threads.flatMap((thread) =>
      this.events.map(([quantity, event]) => ({ thread, quantity, event })),
    );
    const answers = await this.helper.ask(
      wanted.map(({ thread, event }) => `count ${thread.tid} ${codeOf(event)}`),
    );
    for (const thread of threads) this.#counters.set(thread, []);
    for (const [index, { thread, quantity }] of wanted.entries()) {
      const failure = failureIn(answers[index]);
      if (failure) this.#failures.add(failure);
      else this.#counters.get(thread)?.push({ handle: answers[index], quantity, count: 0, runningNs: 0 });
    }
  }

  async #closeEnded(): Promise<void> {
    const ended = [...this.#counters].filter(([thread]) => thread.hasEnded);
    for (const [thread] of ended) this.#counters.delete(thread);
    await this.helper.ask(ended.flatMap(([, counters]) => counters.map(({ handle }) => `close ${handle}`)));
  }
}

/** A virtual machine may open an event that never counts, so traffic is tried on a pass through memory. */
export async function countedTraffic(
  traffic: PerfEvent,
  full: PerfEvent | undefined,
): Promise<TrafficSource> {
  const program = await buildProgram("events");
  const helper = new Helper(program);
  const [count, fullHandle] = await helper
    .ask([`try ${codeOf(traffic)}`, ...(full ? [`count 0 ${codeOf(full)}`] : [])])
    .finally(() => helper.close());
  const [name, failure] = [printable(traffic.name), failureIn(count)];
  if (failure) throw new InconclusiveError(`${name}: ${perfFailureOf(failure)}`);
  if (count === "0") throw new InconclusiveError(`${name} opens but never counts`);

  const countsBufferFull = full !== undefined && !failureIn(fullHandle);
  const events: Events = [["traffic", traffic], ...(countsBufferFull ? [["bufferFull", full] as const] : [])];
  return {
    name: "counters",
    description: `counted with ${name}${traffic.standIn ? " (a stand-in)" : ""}`,
    event: name,
    countsBufferFull,
    labelFor: () => "counted",
    open: () => new CountedTraffic(new Helper(program), events),
  };
}
