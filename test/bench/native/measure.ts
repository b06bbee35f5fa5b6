// One round of one case: its tasks are forked once, and then timed in every setting, in a shuffled order.
import { sum } from "../../../model/basics/statistics.js";
import type { Random } from "../../../model/simulator/random.js";
import type { Machine } from "../../../verify/live/machine.js";
import { type Recording, swapsOf } from "../../../verify/live/recording.js";
import { BOTH_CPUS, cpusOf, place, progressOf, startTasks } from "./processes.js";
import { isHungry } from "./programs.js";

/** In MLB's intervals. Its first step comes after one, and its second may make up for a first that moved nothing. */
export const SETTLING = 2.2;
export const WINDOW = 4;
/** Bound tasks have nowhere to go. */
const BOUND_SETTLING_MS = 50;
/** A policy may ask for ten steps a second, and the record has room for some dozens. */
const LONGEST_UNREAD_MS = 1500;

interface Setting {
  readonly name: string;
  /** Where each task starts. One with no CPU does not run. */
  readonly cpus: readonly (number | null)[];
  readonly isPinned?: boolean;
  readonly isOn?: boolean;
}

export interface Bench {
  readonly machine: Machine;
  readonly recording: Recording;
  readonly random: Random;
  readonly intervalMs: number;
}

/** The steps after the first so many, which must be the model's. */
async function replayedSteps(recording: Recording, earlier: number, isOn: boolean) {
  await recording.drain();
  const steps = recording.intervals.slice(earlier);
  if (recording.mismatch)
    throw new Error(`the kernel and the model differ: ${JSON.stringify(recording.mismatch)}`);
  if (recording.lost > 0) throw new Error(`the kernel's record lacks ${recording.lost} steps`);
  if (steps.length > 0 !== isOn)
    throw new Error(`MLB made ${steps.length} steps while it was ${isOn ? "on" : "off"}`);
  return steps;
}

async function timeWindow({ machine, recording, random, intervalMs }: Bench, processes, setting: Setting) {
  const { cpus, isPinned = false, isOn = false } = setting;
  const earlier = recording.steps.length;
  const sample = async (afterMs: number) => {
    let leftMs = Math.round(afterMs);
    for (; leftMs > LONGEST_UNREAD_MS; leftMs -= LONGEST_UNREAD_MS)
      await Promise.all([machine.sleep(LONGEST_UNREAD_MS), recording.drain()]);
    return Promise.all([machine.sleep(leftMs), progressOf(machine, processes)]);
  };
  // The order may settle whether two hungry tasks on two CPUs have their turns together.
  for (const index of random.shuffled([...cpus.keys()])) await place(machine, processes[index], cpus[index]);
  if (!isPinned) await machine.bind(processes, BOTH_CPUS);
  await machine.set({ enabled: Number(isOn) });
  const [startNs, before] = await sample(isPinned ? BOUND_SETTLING_MS : SETTLING * intervalMs);
  const [endNs, after] = await sample(WINDOW * intervalMs);
  const lastCpus = await cpusOf(machine, processes);
  await machine.set({ enabled: 0 });
  const steps = await replayedSteps(recording, earlier, isOn);
  return {
    seconds: (endNs - startNs) / 1e9,
    steps: steps.length,
    swaps: sum(steps.map((step) => swapsOf(step).length)),
    tasks: after.map(({ units, cpuSeconds }, index) => ({
      firstCpu: cpus[index],
      lastCpu: lastCpus[index],
      units: units - before[index].units,
      cpuSeconds: cpuSeconds - before[index].cpuSeconds,
    })),
  };
}

/** With `calibrates`, the first task is also timed alone, and the first two at once. */
export async function measureCase(bench: Bench, tasks, calibrates: boolean) {
  const { machine, random } = bench;
  const processes = await startTasks(machine, tasks, random.shuffled([...tasks.keys()]));
  // The host's two CPUs may not be equally fast.
  const sides = random.shuffled([0, 1]);
  const starts = {
    random: await cpusOf(machine, processes),
    worst: tasks.map((_, index) => sides[index % 2]),
  };
  const only = (count: number) => tasks.map((_, index) => (index < count ? sides[index] : null));
  const settings: Setting[] = [
    ...Object.entries(starts).flatMap(([start, cpus]) => [
      { name: `${start} off`, cpus },
      { name: `${start} on`, cpus, isOn: true },
    ]),
    { name: "pinned", cpus: tasks.map((task) => sides[Number(isHungry(task))]), isPinned: true },
    ...(calibrates ? ["alone", "two at once"] : []).map((name, index) => ({
      name,
      cpus: only(index + 1),
      isPinned: true,
    })),
  ];
  const windows = {};
  for (const setting of random.shuffled(settings))
    windows[setting.name] = await timeWindow(bench, processes, setting);
  await machine.kill(processes);
  return windows;
}
