// One run of the command. Both sides take the same path, so that mlb's own work weighs on them alike.
import { setTimeout as sleep } from "node:timers/promises";
import { InconclusiveError } from "../../model/basics/errors.js";
import type { KernelParams } from "../settings.js";
import type { Side } from "./analysis.js";
import type { Timing, TrialHost } from "./host.js";
import { offError, readParam, readParams, readStatus, switchMlb } from "./kernel.js";

/** Lets the last run's exit, and the collector after a replay, finish. */
export const SETTLE_MS = 100;
/** A look for each step keeps the kernel's buffer from filling. A policy that asks for steps may get one at any time. */
const LOOK_MS = { least: 50, mostIfAsked: 100, most: 1000 };

/** What the kernel counted during a run. */
export interface Counts {
  readonly steps: number;
  readonly swaps: number;
  /** One-way moves. */
  readonly moves: number;
  readonly vetoes: number;
  /** Steps that the record had no room for. */
  readonly lostSteps: number;
}

export interface Run extends Timing, Counts {}

export interface Bench {
  readonly host: TrialHost;
  /** As they must stay. */
  readonly params: KernelParams;
  /** The model may shorten the wait that `interval_ms` gives. */
  readonly asksForSteps: boolean;
  /** Takes the record's text as it comes. It must do no more than keep it. */
  keep(text: string): void;
}

async function expectSide(host: TrialHost, side: Side): Promise<void> {
  const state = await readParam(host, "state");
  if ((state === "on") === (side === "on")) return;
  if (state === "on" || state === "off: switched off")
    throw new InconclusiveError(`something else switched MLB ${side === "on" ? "off" : "on"}`);
  throw offError("MLB turned itself off", state);
}

async function expectParams({ host, params }: Bench): Promise<void> {
  const now = await readParams(host, Object.keys(params));
  const name = Object.keys(params).find((each) => now[each] !== params[each]);
  if (name !== undefined)
    throw new InconclusiveError(`something else changed ${name} from ${params[name]} to ${now[name]}`);
}

/** Ends the command as soon as its time can no longer count. */
async function runWatched({ host, params, asksForSteps, keep }: Bench, side: Side): Promise<Timing> {
  const period = Math.min(
    Math.max(Number(params.interval_ms), LOOK_MS.least),
    asksForSteps ? LOOK_MS.mostIfAsked : LOOK_MS.most,
  );
  const [ended, spoilt] = [new AbortController(), new AbortController()];
  const watch = async (): Promise<void> => {
    while (await sleep(period, true, { signal: ended.signal }).catch(() => false)) {
      keep(await host.drainRecord());
      await expectSide(host, side);
    }
  };
  const watching = watch().catch((error) => spoilt.abort(error));
  try {
    return await host.runCommand(spoilt.signal);
  } finally {
    ended.abort();
    await watching;
    spoilt.signal.throwIfAborted();
  }
}

/** MLB is off before and after, so each run starts with nothing learnt. */
export async function measure(bench: Bench, side: Side): Promise<Run> {
  const { host } = bench;
  await sleep(SETTLE_MS);
  await expectSide(host, "off");
  const before = await readStatus(host);
  await switchMlb(host, side === "on");
  let timing: Timing;
  try {
    timing = await runWatched(bench, side);
    await expectSide(host, side);
  } finally {
    await switchMlb(host, false);
    bench.keep(await host.drainRecord());
  }
  await expectParams(bench);

  const after = await readStatus(host);
  const gained = (name: string): number => Number(after[name] ?? 0) - Number(before[name] ?? 0);
  if (side === "off" && gained("steps") > 0) throw new InconclusiveError("something else switched MLB on");
  return {
    ...timing,
    steps: gained("steps"),
    swaps: gained("swaps_made"),
    moves: gained("moves_made"),
    vetoes: gained("vetoes"),
    lostSteps: gained("records_lost"),
  };
}
