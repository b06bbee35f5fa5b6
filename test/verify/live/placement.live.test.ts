import { expect } from "vitest";
import { cpusOfIntensiveTasks, isGathered } from "../../../verify/live/observations.js";
import { swapsOf } from "../../../verify/live/recording.js";
import { ALL, median, SHARED, scenario, shareOf, watch } from "./scenario.js";

const PAPER = { variant: "repaired" };

const spread = (sightings) => cpusOfIntensiveTasks(sightings).length;

/** Jain's index of the CPU time between two looks, and shares of the mean: the least, and the compute tasks'. */
function fairness(first, last) {
  const times = last.map(({ cpuTime }, index) => cpuTime - first[index].cpuTime);
  const sum = times.reduce((a, b) => a + b);
  const index = sum ** 2 / (times.length * times.reduce((squares, time) => squares + time ** 2, 0));
  const share = (time) => ((time * times.length) / sum).toFixed(2);
  const compute = times.filter((_, at) => last[at].kind === "compute");
  const computeMean = compute.reduce((a, b) => a + b) / compute.length;
  return `index ${index.toFixed(3)}, least ${share(Math.min(...times))}, compute ${share(computeMean)}`;
}

/** Runs one load with MLB off and then on, and prints the figures that docs/live.md quotes. */
async function offThenOn(stage, intensive: number, compute: number, looks = 50) {
  const { machine, recording } = stage;
  await stage.switchOn();
  await machine.set({ enabled: 0 });
  const unaided = await machine.spawnMixed(intensive, compute, ALL);
  await machine.bind(unaided, ALL);
  const off = [];
  while (off.length < 40) {
    await machine.sleep(250);
    off.push(await machine.look(unaided));
  }
  await machine.kill(unaided);

  const processes = await machine.spawnMixed(intensive, compute, ALL);
  await stage.switchOn(PAPER);
  await machine.bind(processes, ALL);
  await recording.next(30);
  const on = await watch(stage, processes, looks);
  const status = await machine.status();
  const spreadsOff = off.map(spread);
  const spreadOn = median(on.map(({ sightings }) => spread(sightings)));
  const gathered = shareOf(on, ({ sightings, interval }) => isGathered(sightings, interval));
  console.log(
    `${stage.kernel}, ${processes.length} tasks: intensive tasks on ${median(spreadsOff)} CPUs off, ${spreadOn} on;`,
    `gathered in ${gathered.toFixed(2)} of the looks; ${status.swaps_made} swaps, ${status.vetoes} vetoes;`,
    `fairness off: ${fairness(off[0], off.at(-1))}; on: ${fairness(on[0].sightings, on.at(-1).sightings)}`,
  );
  return { spreadsOff, spreadOn, gathered, vetoes: Number(status.vetoes) };
}

for (const [intensive, compute] of [
  [8, 8],
  [8, 9],
]) {
  const tasks = intensive + compute;
  scenario(
    `${tasks} tasks stay mixed without MLB, and gathered by the paper's policy`,
    SHARED,
    async (stage) => {
      const { spreadsOff, spreadOn, gathered, vetoes } = await offThenOn(stage, intensive, compute);

      // With an uneven count, the stock balancer shuffles them, which puts them on about 6 CPUs.
      expect(spreadsOff.reduce((a, b) => a + b) / spreadsOff.length).toBeGreaterThan(5);
      expect(spreadOn).toBeLessThanOrEqual(5);
      expect(gathered).toBeGreaterThanOrEqual(0.7);
      if (tasks > 16) expect(vetoes).toBeGreaterThan(0);
    },
  );
}

// Swaps leave each queue its length, so with some queues of one there is little room to gather.
scenario("with 12 tasks, the paper's veto keeps each kind on its own CPUs", SHARED, async (stage) => {
  // An intensive task that gets an unlisted CPU to itself stays for some ten steps, so a short watch is mostly chance.
  const { gathered, vetoes } = await offThenOn(stage, 8, 4, 150);
  expect(gathered).toBeGreaterThanOrEqual(0.7);
  expect(vetoes).toBeGreaterThan(0);
});

scenario("the list follows tasks that arrive and leave, and no CPU idles", SHARED, async (stage) => {
  const { machine, recording } = stage;
  await stage.switchOn({ ...PAPER, window: 4 });
  const compute = await machine.spawnMixed(0, 8, ALL);
  await machine.bind(compute, ALL);
  const intensive = [];
  const [lengths, looks] = [[], []];
  const settle = async () => {
    await recording.next(10);
    const settled = await watch(stage, [...compute, ...intensive], 5);
    looks.push(...settled);
    lengths.push(median(settled.map(({ interval }) => interval.decision.intensive.length)));
  };

  await settle();
  for (const arrivals of [2, 3, 3]) {
    for (let count = 0; count < arrivals; count++) intensive.push(await machine.spawn("intensive", ALL));
    await settle();
  }
  for (const departures of [6, 2]) {
    await machine.kill(intensive.splice(0, departures));
    await settle();
  }

  const [none, two, , eight, twoAgain, noneAgain] = lengths;
  expect([none, noneAgain], `${lengths}`).toEqual([0, 0]);
  expect(Math.min(two, twoAgain), `${lengths}`).toBeGreaterThan(0);
  expect(eight, `${lengths}`).toBeGreaterThan(Math.max(two, twoAgain));
  // There are always 8 busy tasks or more, so each CPU should have one.
  expect(
    shareOf(looks, ({ sightings }) => new Set(sightings.map(({ cpu }) => cpu)).size === 8),
  ).toBeGreaterThan(0.9);
});

scenario("two NUMA nodes are balanced apart", { nodes: 2 }, async (stage) => {
  const { machine, recording } = stage;
  await stage.switchOn();
  const processes = [...(await machine.spawnMixed(4, 4, "0-3")), ...(await machine.spawnMixed(4, 4, "4-7"))];
  await machine.bind(processes, ALL);
  await recording.next(50);
  const looks = await watch(stage, processes, 30);

  for (const [domain, cpus] of ["0-3", "4-7"].entries()) {
    const intervals = recording.intervals.filter((interval) => interval.domain === domain);
    expect(new Set(intervals.map((interval) => interval.cpus))).toEqual(new Set([cpus]));
    const ends = intervals.flatMap(swapsOf).flatMap(({ from, to }) => [from >> 2, to >> 2]);
    expect(new Set(ends)).toEqual(new Set([domain]));
    const inNode = ({ sightings }) => spread(sightings.filter(({ cpu }) => cpu >> 2 === domain));
    expect(median(looks.map(inNode))).toBeLessThan(4);
  }
  expect(await machine.status()).toMatchObject({ "node0.nr_cpus": "4", "node1.nr_cpus": "4" });
});
