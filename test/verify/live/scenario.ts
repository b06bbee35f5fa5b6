import { basename } from "node:path";
import { afterAll, expect, test } from "vitest";
import { loadModel } from "../../../kernel-patch/model-copy/load.js";
import { type Core, shippedCore } from "../../../model/balancer/shipped-core.js";
import { paramsOf } from "../../../model/contention/platforms.js";
import { migrationsOf } from "../../../model/records/actions.js";
import type { BootOptions } from "../../../verify/live/boot.js";
import { LIVE_INTERVAL_MS } from "../../../verify/live/gathering.js";
import { guestPlatform } from "../../../verify/live/live-kernel.js";
import { Recording, swapsOf } from "../../../verify/live/recording.js";
import { type Edit, firstReleaseCopy } from "../../support/policies.js";
import { BorrowedMachine } from "./borrowed-machine.js";
import { endSharedGuests, inFreshGuest, inSharedGuest } from "./guests.js";
import { ARM64_KERNELS, KERNELS } from "./kernels.js";

export const ALL = "0-7";

/** In place of boot options: the usual guest, which other scenarios use too. */
export const SHARED = "shared";

interface Stage {
  machine: BorrowedMachine;
  recording: Recording;
  kernel: string;
  core: Core;
  /** Loads the PMU and enables MLB, with a short interval. */
  switchOn(parameters?: Record<string, string | number>): Promise<void>;
}

const havePmu = new WeakSet();

async function perform({ agent, faults, consoleTail }, kernel: string, play, core) {
  const machine = await BorrowedMachine.borrow(agent);
  const recording = await Recording.start(machine, core);
  const switchOn = async (parameters = {}) => {
    if (!havePmu.has(agent)) await machine.loadPmu(paramsOf(await guestPlatform()));
    havePmu.add(agent);
    await machine.set({ interval_ms: LIVE_INTERVAL_MS, ...parameters, enabled: 1 });
  };
  try {
    await play({ machine, recording, kernel, core, switchOn });
    await machine.set({ enabled: 0 });
    await recording.drain();
    await machine.giveBack();
    await machine.sleep(200);
  } catch (error) {
    console.error(consoleTail());
    expect(recording.mismatch).toBeUndefined();
    throw error;
  }
  expect(faults, consoleTail()).toEqual([]);
  expect(recording.mismatch).toBeUndefined();
}

/**
 * A test for each kernel. Any fault, and any decision unlike the model's, fails it. `edits` are of the model, or
 * `copy` makes one. A `config` of its own costs a whole build, so it is tried on the first kernel alone.
 */
export function scenario(
  name: string,
  boot:
    | (Partial<BootOptions> & { edits?: Edit[]; copy?: () => string; arch?: string; config?: object })
    | typeof SHARED,
  play: (stage: Stage) => Promise<void>,
) {
  afterAll(endSharedGuests);
  for (const kernel of boot.arch === "arm64" ? ARM64_KERNELS : KERNELS.slice(0, boot.config && 1)) {
    test(`${name}, on ${basename(kernel)}`, async () => {
      const copy = boot.edits ? firstReleaseCopy(...boot.edits) : boot.copy?.();
      const model = copy && (await loadModel(copy));
      const work = (guest) => perform(guest, basename(kernel), play, model?.core ?? shippedCore);
      await (boot === SHARED
        ? inSharedGuest(kernel, name, work)
        : inFreshGuest(kernel, { ...boot, model }, name, work));
    });
  }
}

export const swappedPids = (intervals) =>
  intervals.flatMap(swapsOf).flatMap(({ pid, withPid }) => [pid, withPid]);

export const recordedPids = (intervals) => intervals.flatMap(({ tasks }) => tasks.map(({ pid }) => pid));

export const runnablePids = (intervals) =>
  intervals.flatMap(({ tasks }) => tasks.filter(({ asleep }) => !asleep).map(({ pid }) => pid));

/** The tasks that a step moved, or tried to, and had listed as asleep. */
export const movedSleepers = (intervals) =>
  intervals.flatMap(({ tasks, decision }) => {
    const moved = decision.actions.flatMap(migrationsOf).map(({ pid }) => pid);
    return tasks.filter(({ pid, asleep }) => asleep && moved.includes(pid));
  });

/** Looks at /proc after each of the next steps. */
export async function watch(
  { machine, recording }: Pick<Stage, "machine" | "recording">,
  processes,
  steps: number,
) {
  const looks = [];
  await recording.next(steps, async (fresh) => {
    looks.push({ interval: fresh.at(-1), sightings: await machine.look(processes) });
  });
  return looks;
}

export function shareOf(items, holds) {
  expect(items.length).toBeGreaterThan(0);
  return items.filter(holds).length / items.length;
}

export function median(numbers: number[]) {
  return numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
}

export const ofKind = (processes, wanted) => processes.filter(({ kind }) => kind === wanted);
