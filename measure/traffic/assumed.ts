// Traffic that the user declares.
import { shown } from "../../model/basics/safe-text.js";
import { CACHE_LINE_BYTES } from "../traffic-unit.js";
import type { TrafficMeter } from "../watch/meter.js";
import type { Activity } from "../watch/threads.js";
import type { TrafficSource } from "./source.js";

/** For a program's or a thread's name, the GB/s of each of its threads while it runs. */
export type Assumptions = Readonly<Record<string, number>>;

/** Linux keeps this much of a name. */
const COMM_BYTES = 15;

/** A thread's own name comes before its process's. A path stands for its last part. */
function matcherOf(
  assumptions: Assumptions,
): (thread: Pick<Activity, "comm" | "processName">) => string | undefined {
  const commOf = (name: string): string => Buffer.from(name).toString("utf8", 0, COMM_BYTES);
  const given = Object.keys(assumptions);
  const names = new Map([
    ...given.map((name) => [commOf(name.slice(name.lastIndexOf("/") + 1)), name] as const),
    ...given.map((name) => [commOf(name), name] as const),
  ]);
  return ({ comm, processName }) => names.get(comm) ?? names.get(processName);
}

/** Threads that no assumption names are left to `rest`, or count as quiet without one. */
export function assumedTraffic(assumptions: Assumptions, rest?: TrafficSource): TrafficSource {
  const nameOf = matcherOf(assumptions);
  function open(): TrafficMeter {
    const [meter, unmatched] = [rest?.open(), new Set(Object.keys(assumptions))];
    return {
      async measure(threads) {
        const counts = new Map(await meter?.measure(threads.filter((each) => nameOf(each) === undefined)));
        for (const activity of threads) {
          const name = nameOf(activity);
          if (name === undefined) continue;
          unmatched.delete(name);
          // A GB/s is a byte a nanosecond.
          const bytes = assumptions[name] * activity.runtimeNs;
          counts.set(activity.thread, { traffic: Math.round(bytes / CACHE_LINE_BYTES), bufferFull: 0 });
        }
        return counts;
      },
      notes: () => [
        ...(meter?.notes() ?? []),
        ...[...unmatched].map(
          (name) => `--assume: no program or thread named ${shown(name)} was seen running.`,
        ),
      ],
      close: async () => meter?.close(),
    };
  }
  return {
    name: rest?.name ?? "assume",
    description: `assumed${rest ? ` where --assume gives it, and otherwise ${rest.description}` : ", as --assume gives it"}`,
    event: rest?.event,
    countsBufferFull: rest?.countsBufferFull,
    labelFor: (thread) => (nameOf(thread) === undefined && rest ? rest.labelFor(thread) : "assumed"),
    open,
  };
}
