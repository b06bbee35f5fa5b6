// The two counters of Equation 1, for the commands that count on this machine.

import { type CpuIdentity, detectPlatform, identifyCpu, suitsCpu } from "../formats/platform/detect.js";
import { InputError } from "../model/basics/errors.js";
import { printable, shown } from "../model/basics/safe-text.js";
import type { PerfEvent, Platform } from "../model/contention/platforms.js";
import {
  type EventFlag,
  namesIn,
  perfSpelling,
  type WantedEvent,
  wantedByName,
  wantedFromPlatform,
  withoutOverlap,
} from "./event-name.js";
import type { UnitRequest } from "./traffic-unit.js";

export interface CounterRequest extends UnitRequest {
  readonly trafficEvent?: EventFlag;
  readonly fullEvent?: EventFlag;
  /** Where neither a flag nor a platform gives a buffer-full event, go without. */
  readonly isFullOptional?: boolean;
}

export interface Counter extends WantedEvent {
  /** For `perf -e`. */
  readonly spelling: string;
  /** Absent when the user named the event. */
  readonly known?: PerfEvent;
}

/** Each quantity is the sum of its counters. */
export interface Counters extends UnitRequest {
  readonly traffic: readonly Counter[];
  readonly full: readonly Counter[];
  /** The one asked for, or else this CPU's. */
  readonly platform?: Platform;
}

function namedCounter(flag: string, spelling: string): Counter {
  if (!/^[^\s{}]+$/.test(spelling) || /[,*]/.test(spelling.replace(/\/.*\//, "")))
    throw new InputError(`${flag}: expected one perf event, found ${shown(spelling)}`);
  const renamed = /[/,]name='?([^,/']+)/.exec(spelling)?.[1];
  const names = [spelling, renamed ?? spelling].flatMap((name) => wantedByName(name).names);
  return { label: spelling, names, spelling };
}

export function namedCounters(flag: string, spellings: EventFlag | undefined): Counter[] {
  return withoutOverlap(namesIn(spellings).map((spelling) => namedCounter(flag, spelling)));
}

export function platformCounter(known: PerfEvent): Counter {
  return { ...wantedFromPlatform(known), spelling: perfSpelling(known), known };
}

/** The flags, then the platform, then the running CPU. `isElsewhere` allows another CPU's events. */
export function chooseCounters(
  request: CounterRequest,
  isElsewhere = false,
  cpu: CpuIdentity = identifyCpu(),
): Counters {
  const platform = request.platform ?? detectPlatform(cpu);
  const choose = (key: "trafficEvent" | "fullEvent", flag: string): Counter[] => {
    const named = namedCounters(flag, request[key]);
    if (named.length > 0) return named;
    const isUsable = platform !== undefined && (isElsewhere || suitsCpu(platform, cpu));
    if (isUsable) return [platformCounter(platform[key])];
    if (key === "fullEvent" && request.isFullOptional) return [];
    const remedy = request.isFullOptional
      ? "name the event with --traffic-event"
      : "name the events with --traffic-event and --full-event";
    if (platform === undefined)
      throw new InputError(
        `no platform is known for this CPU (${printable(cpu.brand)}); pass --platform, or ${remedy}`,
      );
    throw new InputError(
      `platform ${platform.name} is for another CPU than this one (${printable(cpu.brand)}), ` +
        `where its event codes mean something else; leave out --platform, or ${remedy}`,
    );
  };
  return {
    traffic: choose("trafficEvent", "--traffic-event"),
    full: choose("fullEvent", "--full-event"),
    platform,
    trafficBytes: request.trafficBytes,
  };
}

export function describeCounters({ traffic, full }: Counters): string {
  const describe = (sum: readonly Counter[]): string =>
    sum.map(({ label, known }) => `${printable(label)}${known?.standIn ? " (a stand-in)" : ""}`).join(" + ");
  return `traffic is ${describe(traffic)}, buffer full is ${describe(full) || "not counted"}`;
}

/** For one group of `perf -e`. The same event may play both parts, and is then counted once. */
export function spellingsOf({ traffic, full }: Counters): string[] {
  const identity = ({ names }: Counter): string => JSON.stringify(names.at(-1));
  const others = full.filter((counter) => !traffic.map(identity).includes(identity(counter)));
  return [...traffic, ...others].map(({ spelling }) => spelling);
}
