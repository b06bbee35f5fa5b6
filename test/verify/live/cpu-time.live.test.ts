// What each kind of task gets under fair, in long windows with MLB off and on.
import { expect } from "vitest";
import { DEFAULT_INTERVAL_MS } from "../../../model/records/params.js";
import { makeCgroup } from "./cgroups.js";
import { ALL, ofKind, SHARED, scenario } from "./scenario.js";

const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);

/** Each kind's part of the CPU time over some seconds, in which nothing disturbs the guest. */
async function sharesOver({ machine, recording }, processes, seconds: number) {
  await machine.deal(processes, ALL);
  const first = await machine.look(processes);
  for (let left = seconds; left > 0; left -= 5) {
    await machine.sleep(1000 * Math.min(left, 5));
    await recording.drain();
  }
  const times = (await machine.look(processes)).map(({ cpuTime }, index) => cpuTime - first[index].cpuTime);
  const intensive = sum(times.filter((_, index) => processes[index].kind === "intensive")) / sum(times);
  return [intensive, 1 - intensive];
}

/** On an uneven load one pair of windows is some 2% apart by chance, so those get more pairs. */
const LOADS = {
  "8 intensive and 4 compute tasks": { counts: [8, 4], seconds: 10, pairs: 4 },
  "6 and 7": { counts: [6, 7], seconds: 10, pairs: 4 },
  "8 at nice 0 and 8 at nice 2": {
    counts: [8, 8],
    seconds: 5,
    async prepare(machine, processes) {
      for (const process of ofKind(processes, "compute")) await machine.renice(process, 2);
    },
  },
  "two cgroups of equal weight, with 8 and 16 tasks": {
    counts: [8, 16],
    seconds: 5,
    async prepare(machine, processes) {
      for (const kind of ["intensive", "compute"])
        await makeCgroup(machine, kind, {}, ofKind(processes, kind));
    },
  },
};

for (const [name, { counts, seconds, pairs = 2, prepare }] of Object.entries(LOADS)) {
  scenario(`fair leaves each kind its CPU time: ${name}`, SHARED, async (stage) => {
    const { machine } = stage;
    await stage.switchOn();
    await machine.set({ enabled: 0 });
    const processes = await machine.spawnMixed(...counts, ALL);
    await prepare?.(machine, processes);
    const [off, on] = [[], []];
    const ratioOf = (kind) => sum(on.map((shares) => shares[kind])) / sum(off.map((shares) => shares[kind]));
    for (let pair = 0; pair < pairs; pair++) {
      await machine.set({ enabled: 0 });
      off.push(await sharesOver(stage, processes, seconds));
      await stage.switchOn({ interval_ms: 250 });
      on.push(await sharesOver(stage, processes, seconds));
    }

    const ratios = [0, 1].map(ratioOf);
    const { swaps_made, steps } = await machine.status();
    console.log(
      `${stage.kernel}, ${name}: ${ratios.map((ratio) => ratio.toFixed(3))} of off; ${swaps_made} swaps`,
    );
    expect(Number(steps)).toBeGreaterThan(2 * seconds * pairs);
    for (const ratio of ratios) expect(Math.abs(ratio - 1)).toBeLessThan(0.05);
  });
}

/** Over some seconds: how many other hungry tasks ran beside one, on average, and each kind's CPU time. */
async function overlapOver(stage, processes, seconds: number) {
  const before = await stage.machine.pmuStatus();
  const shares = await sharesOver(stage, processes, seconds);
  const after = await stage.machine.pmuStatus();
  const [streams, squares] = ["streams_us", "squares_us"].map((name) => after[name] - before[name]);
  return [...shares, squares / streams - 1];
}

scenario(
  "6 hungry and 13 quiet tasks overlap less under fair, and keep their CPU time",
  SHARED,
  async (stage) => {
    const { machine } = stage;
    await stage.switchOn();
    const processes = await machine.spawnMixed(6, 13, ALL);
    const [off, on] = [[], []];
    for (let pair = 0; pair < 3; pair++) {
      await machine.set({ enabled: 0 });
      off.push(await overlapOver(stage, processes, 10));
      await stage.switchOn({ interval_ms: DEFAULT_INTERVAL_MS / 4 });
      on.push(await overlapOver(stage, processes, 10));
    }

    const meanOf = (windows, figure) => sum(windows.map((window) => window[figure])) / windows.length;
    const [hungry, quiet, overlap] = [0, 1, 2].map((figure) => meanOf(on, figure) / meanOf(off, figure));
    const { swaps_made, swaps_dropped, steps } = await machine.status();
    console.log(
      `${stage.kernel}: a hungry task ran beside ${meanOf(off, 2).toFixed(2)} others off, ${meanOf(on, 2).toFixed(2)} on;`,
      `CPU time ${hungry.toFixed(3)} and ${quiet.toFixed(3)} of off; ${steps} steps, ${swaps_made} swaps, ${swaps_dropped} dropped`,
    );
    // With 2.5 hungry tasks running on average, no placement gets below about 0.85.
    expect(overlap).toBeLessThan(0.95);
    expect(Math.min(hungry, quiet)).toBeGreaterThanOrEqual(0.95);
  },
);
