// What the glue shows a model of the whole interval, and does with sleepers, idle CPUs and early steps.
import { expect } from "vitest";
import { sum } from "../../../model/basics/statistics.js";
import { INTERVAL_MS } from "../../../model/records/params.js";
import { SLEEPER_LISTED_MS, TASKS_PER_CPU } from "../../../model/schema/catalogue.js";
import { RATES } from "../../../verify/live/machine.js";
import { worstTrafficError } from "../../../verify/live/observations.js";
import { makeCgroup } from "./cgroups.js";
import { NICE, obedient } from "./obedient.js";
import { ALL, median, scenario } from "./scenario.js";

const AGENT = { pid: 1 };
const WORKERS_CPUS = "/sys/devices/virtual/workqueue/cpumask";
const FEATURES = "/sys/kernel/debug/sched/features";
const COUNTS = ["moves_made", "moves_dropped", "swaps_made", "swaps_dropped"];

const taskIn = ({ tasks }, { pid }) => tasks.find((task) => task.pid === pid);

async function nextAfresh({ recording }, steps: number) {
  await recording.drain();
  return (await recording.next(steps + 1)).slice(1);
}

let ticket = 0;

/** Has the policy act once. Gives the step, and those of the counts that rose. */
async function act({ machine, recording }, parameters = {}) {
  await recording.drain();
  await recording.next(1);
  const before = await machine.status();
  await machine.set({ waits_for_sleep: 0, ...parameters, ticket: ++ticket });
  for (let tries = 0; tries < 40; tries++) {
    const step = (await recording.next(1)).find(({ decision }) => decision.actions.length > 0);
    if (step === undefined) continue;
    const after = await machine.status();
    const rises = COUNTS.map((name) => [name, after[name] - before[name]]).filter(([, rise]) => rise > 0);
    return { step, counts: Object.fromEntries(rises) };
  }
  throw new Error("the policy did not act");
}

async function spawnNiced({ machine }, nice: number, cpus: string, workload?) {
  const process = await machine.spawn("intensive", cpus, workload);
  await machine.renice(process, nice);
  return process;
}

/** The time that /proc says a process has run or waited to, in nanoseconds. */
async function awakeNs({ agent }, { pid }) {
  const [ran, waited] = (await agent.call("read", `/proc/${pid}/schedstat`)).split(" ");
  return Number(ran) + Number(waited);
}

async function checkCounts(stage) {
  const { machine, recording } = stage;
  const sharing = [await machine.spawn("intensive", "1"), await machine.spawn("intensive", "1")];
  const realtime = await machine.spawn("intensive", "2", ["doze", 30_000, 30_000]);
  await machine.agent.call("realtime", realtime.pid);
  const sleeper = await machine.spawn("intensive", "3", ["doze", 30_000, 30_000]);
  const rival = await machine.spawn("compute", "3");
  const sample = async () => [
    await machine.sleep(0),
    await awakeNs(machine, sleeper),
    await awakeNs(machine, realtime),
  ];
  await nextAfresh(stage, 1);
  const before = await sample();
  const steps = await recording.next(24);
  const [elapsed, ...awake] = (await sample()).map((ns, index) => ns - before[index]);

  const duration = sum(steps.map(({ durationNs }) => durationNs));
  const total = (cpu, name) => sum(steps.map(({ queues }) => queues[cpu][name]));
  expect(total(1, "busyNs") / duration).toBeGreaterThan(0.95);
  expect(total(5, "busyNs") / duration).toBeLessThan(0.1);
  expect(total(5, "traffic")).toBe(0);
  // No task of CPU 2 is listed, and it counts all the same.
  expect(steps.flatMap(({ tasks }) => tasks).filter(({ cpu }) => cpu === 2)).toEqual([]);
  expect(total(2, "busyNs") / duration).toBeCloseTo(awake[1] / elapsed, 1);
  expect((1000 * total(2, "traffic")) / total(2, "busyNs") / RATES.intensive).toBeCloseTo(1, 1);
  for (const { queues, traffic } of steps) expect(sum(queues.map((queue) => queue.traffic))).toBe(traffic);

  const meanOf = (of) => sum(steps.map((step) => of(step) * step.durationNs)) / duration;
  for (const process of [...sharing, rival])
    expect(median(steps.map((step) => taskIn(step, process).awakePercent))).toBeGreaterThanOrEqual(99);
  const awakeShare = meanOf((step) => taskIn(step, sleeper).awakePercent / 100);
  expect(awakeShare).toBeCloseTo(awake[0] / elapsed, 1);
  expect(awakeShare).toBeLessThan(0.9);
  expect(awakeShare).toBeGreaterThan(meanOf((step) => taskIn(step, sleeper).runtimeNs / step.durationNs));

  // A sleeper loses none of its traffic, whether or not a step finds it asleep.
  await machine.setRate(sleeper.pid, "silent");
  await nextAfresh(stage, 2);
  expect(worstTrafficError([sleeper], recording.intervals, await machine.pmuStatus())).toBeLessThan(0.02);
  await machine.kill([...sharing, realtime, sleeper, rival]);
}

async function checkNewborn({ machine, recording }) {
  await machine.set({ interval_ms: INTERVAL_MS.max });
  await machine.sleep(1000);
  const newborn = await machine.spawn("intensive", "1");
  await machine.sleep(1000);
  await recording.drain();
  await machine.set({ interval_ms: 150 });
  const [step] = await recording.next(1);
  expect(taskIn(step, newborn).runtimeNs / step.durationNs).toBeLessThan(0.7);
  expect(taskIn(step, newborn).awakePercent).toBeGreaterThan(85);
  await machine.kill([newborn]);
}

async function checkRetention(stage) {
  const { machine } = stage;
  const often = await machine.spawn("intensive", "1", ["doze", 10_000, 600_000]);
  const seldom = await machine.spawn("intensive", "2", ["doze", 10_000, 2_000_000]);
  const steps = await nextAfresh(stage, 36);
  expect(steps.filter((step) => taskIn(step, often)?.cpu !== 1)).toEqual([]);
  expect(steps.at(-1).decision.oldest).toBeGreaterThanOrEqual(steps.length);
  const idle = steps.map((step) => taskIn(step, often)).filter(({ runtimeNs }) => runtimeNs === 0);
  expect(median(idle.map(({ asleep, awakePercent }) => Number(asleep && awakePercent === 0)))).toBe(1);

  // It drops out a second after it ran, and is back when it has run again.
  const listed = steps.map((step) => Number(taskIn(step, seldom) !== undefined)).join("");
  expect(listed).toMatch(/10+1/);
  const dropped = listed.lastIndexOf("10") + 1;
  const ran = steps.slice(0, dropped).findLast((step) => taskIn(step, seldom)?.runtimeNs > 0);
  expect(Math.abs((steps[dropped].timeNs - ran.timeNs) / 1e6 - SLEEPER_LISTED_MS)).toBeLessThan(400);
  await machine.kill([often, seldom]);
}

async function checkThrottled(stage) {
  const limited = await stage.machine.spawn("intensive", "1");
  await makeCgroup(stage.machine, "limited", { "cpu.max": "20000 400000" }, [limited]);
  const sightings = (await nextAfresh(stage, 10)).map((step) => taskIn(step, limited));
  expect(sightings).not.toContain(undefined);
  expect(sightings.filter(({ asleep }) => asleep).length).toBeGreaterThan(5);
  await stage.machine.kill([limited]);
}

async function checkCrowd(stage) {
  const { machine } = stage;
  const crowd = [];
  while (crowd.length < 1.5 * TASKS_PER_CPU)
    crowd.push(await machine.spawn("silent", "1", ["pulse", 0, 800_000]));
  const busy = await machine.spawn("intensive", "1", ["doze", 100_000, 300_000]);
  await nextAfresh(stage, 10);
  const steps = await stage.recording.next(10);
  expect(median(steps.map(({ tasks }) => tasks.filter(({ cpu }) => cpu === 1).length))).toBe(TASKS_PER_CPU);
  expect(steps.filter((step) => !taskIn(step, busy)).length).toBe(0);
  await machine.kill([...crowd, busy]);
}

const NAP = ["doze", 10_000, 900_000];

/** Where a sleeper is once it has run again. */
async function cpuOnWaking({ machine }, process) {
  await machine.sleep(1200);
  return (await machine.look([process]))[0].cpu;
}

async function checkSleeperMoves(stage) {
  const { machine } = stage;
  const sleeper = await spawnNiced(stage, NICE.goes, "1", NAP);
  await machine.bind([sleeper], ALL);
  const { counts } = await act(stage, { target: 6, waits_for_sleep: 1 });
  expect(counts).toEqual({ moves_made: 1 });
  expect(taskIn((await nextAfresh(stage, 1))[0], sleeper).cpu).toBe(6);
  expect(await cpuOnWaking(stage, sleeper)).toBe(6);

  await machine.renice(sleeper, NICE.swaps);
  const partner = await spawnNiced(stage, NICE.partner, "2");
  // Its partner may not come, so neither moves.
  expect((await act(stage, { waits_for_sleep: 1 })).counts).toEqual({ swaps_dropped: 1 });
  expect(await cpuOnWaking(stage, sleeper)).toBe(6);
  await machine.bind([partner], "2,6");
  expect((await act(stage, { waits_for_sleep: 1 })).counts).toEqual({ swaps_made: 1 });
  // At once, since the stock balancer may take it back to its cache.
  expect((await machine.look([partner]))[0].cpu).toBe(6);
  await machine.bind([partner], "6");
  expect(await cpuOnWaking(stage, sleeper)).toBe(2);
  await machine.kill([sleeper, partner]);
}

/** Its wakeup chooses the CPU that it was sent away from. */
async function checkSleeperStays(stage) {
  const { machine } = stage;
  const sleeper = await spawnNiced(stage, NICE.goes, "1", ["doze", 10_000, 700_000]);
  await machine.bind([sleeper], ALL);
  expect((await act(stage, { target: 6, waits_for_sleep: 1 })).counts).toEqual({ moves_made: 1 });
  await machine.bind([sleeper], "1");
  expect(await cpuOnWaking(stage, sleeper)).toBe(1);
  const cpus = (await nextAfresh(stage, 4)).map((step) => taskIn(step, sleeper)?.cpu);
  expect(new Set(cpus)).toEqual(new Set([1]));
  await machine.kill([sleeper]);
}

/** Beside heavy tasks, one that overruns its slice is slow to leave the runqueue, where dequeues are delayed. */
async function checkQueuedSleeper(stage) {
  const { machine } = stage;
  if (!/ DELAY_DEQUEUE/.test(await machine.agent.call("read", FEATURES))) return;
  await machine.agent.call("write", FEATURES, "NO_HRTICK");
  const rivals = [await spawnNiced(stage, -20, "1"), await spawnNiced(stage, -20, "6")];
  const sleeper = await spawnNiced(stage, NICE.goes, "1,6", ["pulse", 8000, 700_000]);
  const cpuNow = async () => (await machine.look([sleeper]))[0].cpu;
  // /proc shows a move at once only if the task was queued.
  let wasQueued = false;
  for (let tries = 0; !wasQueued; tries++) {
    expect(tries).toBeLessThan(30);
    const target = (await cpuNow()) === 1 ? 6 : 1;
    const { step, counts } = await act(stage, { target, waits_for_sleep: 1 });
    const stat = await machine.agent.call("read", `/proc/${sleeper.pid}/stat`);
    wasQueued =
      counts.moves_made === 1 &&
      taskIn(step, sleeper).asleep &&
      / S /.test(stat) &&
      (await cpuNow()) === target;
  }
  // The move wipes the kernel's note of when it last ran.
  expect((await stage.recording.next(4)).filter((step) => !taskIn(step, sleeper))).toEqual([]);
  await machine.kill([...rivals, sleeper]);
}

async function checkIdleMoves(stage) {
  const { machine } = stage;
  const movers = [await spawnNiced(stage, NICE.goes, "1")];
  const moveTo6 = async () => {
    for (const [index, mover] of movers.entries()) {
      await machine.bind([mover], `${index + 1}`);
      await machine.bind([mover], `${index + 1},6`);
    }
    return (await act(stage, { target: 6 })).counts;
  };
  const resident = await machine.spawn("silent", "6");
  expect(await moveTo6(), "a CPU that the policy saw busy").toEqual({ moves_made: 1 });
  await machine.bind(movers, "1");
  await machine.agent.call("realtime", resident.pid);
  expect(await moveTo6(), "a real-time task").toEqual({ moves_dropped: 1 });
  await machine.kill([resident]);

  await machine.agent.call("write", WORKERS_CPUS, "40");
  expect(await moveTo6(), "the step's own worker").toEqual({ moves_made: 1 });
  await machine.agent.call("write", WORKERS_CPUS, "1");
  movers.push(await spawnNiced(stage, NICE.goes, "2"));
  expect(await moveTo6(), "a task that the step sent").toEqual({ moves_made: 2 });
  await machine.kill(movers);
}

async function checkReasons(stage) {
  const { machine } = stage;
  const processes = [await machine.spawn("compute", "1")];
  for (const [index, nice] of [4, 4, 4, 4, 0, 0, 0, 6, 6, 5].entries())
    processes.push(await spawnNiced(stage, nice, `${2 + (index % 6)}`));
  await machine.set({ interval_ms: 500 });
  await nextAfresh(stage, 1);
  expect(Object.entries(await machine.status()).filter(([key]) => key.includes("stayed"))).toEqual([
    ["node0.stayed.four", "4 Its nice value is 4."],
    ["node0.stayed.plain", '3 Its "nice" is 0, or 100% \\ plain??!'],
    ["node0.stayed.other", "2"],
  ]);
  await machine.kill(processes);
}

scenario(
  "a model sees the whole interval, and moves sleepers",
  { copy: obedient, sockets: 2 },
  async (stage) => {
    await stage.machine.bind([AGENT], "0");
    await stage.machine.agent.call("write", WORKERS_CPUS, "1");
    await stage.switchOn();
    const checks = [
      checkCounts,
      checkRetention,
      checkThrottled,
      checkCrowd,
      checkSleeperMoves,
      checkSleeperStays,
      checkQueuedSleeper,
      checkIdleMoves,
    ];
    // A step that is asked for has a timer, so these come on time on an idle machine too.
    await stage.machine.set({ first_asks_ms: 150 });
    for (const check of checks) await check(stage);
    await stage.machine.set({ first_asks_ms: 0 });
    await checkNewborn(stage);
    await checkReasons(stage);
  },
);

scenario(
  "the next step comes when the most urgent node asks",
  { copy: obedient, nodes: 2 },
  async (stage) => {
    const { machine } = stage;
    // Periodic balancing is rarest where one CPU is busy and the rest have stopped their ticks.
    await stage.switchOn();
    await machine.spawn("intensive", "1");
    const waitsFor = async (parameters, steps = 8) => {
      await machine.set(parameters);
      await nextAfresh(stage, 2);
      const intervals = await stage.recording.next(2 * steps);
      const asked = [0, 1].map((node) => intervals.find(({ domain }) => domain === node).decision.nextStepMs);
      const waitedMs = median(intervals.map(({ durationNs }) => durationNs / 1e6));
      return { asked, waitMs: Number((await machine.status()).wait_ms), waitedMs };
    };
    const expectWait = ({ waitMs, waitedMs }, right: number) => {
      expect(waitMs).toBe(right);
      // Within a tick or two, and the slack of the timer wheel.
      expect(waitedMs).toBeGreaterThanOrEqual(right - 10);
      expect(waitedMs).toBeLessThan(right + 35);
    };

    const both = await waitsFor({ first_asks_ms: 300, others_ask_ms: 100, interval_ms: 2000 });
    expect(both.asked).toEqual([300, 100]);
    expectWait(both, 100);
    const one = await waitsFor({ others_ask_ms: 0 }, 4);
    expect(one.asked).toEqual([300, undefined]);
    expectWait(one, 300);
    expectWait(await waitsFor({ first_asks_ms: 1 }), INTERVAL_MS.min);

    await machine.set({ first_asks_ms: 60_000, interval_ms: INTERVAL_MS.max });
    await machine.sleep(500);
    await stage.recording.drain();
    await machine.sleep(1000);
    expect([await stage.recording.drain(), (await machine.status()).wait_ms]).toEqual([[], "60000"]);
    // A shorter interval does not wait for the step that was asked for.
    const capped = await waitsFor({ interval_ms: 400 }, 3);
    expect(capped.waitMs).toBe(400);
    expect(capped.waitedMs).toBeLessThan(1000);
  },
);
