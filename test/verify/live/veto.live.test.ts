// What a veto does to the stock balancer, as the kernel's own statistics and /proc show it.
import { expect } from "vitest";
import { INTERVAL_MS } from "../../../model/records/params.js";
import { LIVE_INTERVAL_MS } from "../../../verify/live/gathering.js";
import { ALL, SHARED, scenario } from "./scenario.js";

const SCHEDSTATS = "/proc/sys/kernel/sched_schedstats";
const AGENT = { pid: 0 };

/** How often a CPU has balanced its lowest domain, and how often in vain. */
async function balancesOf({ agent }, cpu: number) {
  const text = await agent.call("read", "/proc/schedstat");
  const fields = new RegExp(`^cpu${cpu} .*\\ndomain0 (.*)`, "m").exec(text)[1].split(" ");
  // After the span, each kind of idleness has a run of fields. Version 17 adds a name, and three to a run.
  const [first, run] = Number(/^version (\d+)/.exec(text)[1]) < 17 ? [1, 8] : [2, 11];
  const sum = (offset) =>
    [0, 1, 2].reduce((total, kind) => total + Number(fields[first + kind * run + offset]), 0);
  return { tried: sum(0), failed: sum(2) };
}

/** Whether any of the processes is seen on the CPU within 5 s. */
async function reaches(machine, processes, cpu: number) {
  for (let look = 0; look < 50; look++) {
    await machine.sleep(100);
    if ((await machine.look(processes)).some((sighting) => sighting.cpu === cpu)) return true;
  }
  return false;
}

/** Marks compute tasks, and then holds the steps back, so that the marks stay and only the balancer moves tasks. */
async function markedTasks({ machine, recording, switchOn }, count: number) {
  await switchOn({ variant: "repaired", window: 4, min_runtime_percent: 0 });
  const processes = await machine.spawnMixed(2, count, ALL);
  const compute = processes.slice(2);
  for (let round = 0; round < 20; round++) {
    await machine.deal(processes, ALL);
    await machine.set({ interval_ms: LIVE_INTERVAL_MS });
    await recording.next(4);
    await machine.set({ interval_ms: INTERVAL_MS.max });
    await recording.drain();
    const { tasks, decision } = recording.intervals.at(-1);
    const hasRun = ({ pid }) => tasks.some((task) => task.pid === pid && task.runtimeNs > 0);
    if (decision.intensive.length === 0 || !compute.every(hasRun)) continue;
    await machine.kill(processes.slice(0, 2));
    return { compute, listed: decision.intensive };
  }
  throw new Error("no step marked every task");
}

scenario(
  "a veto is no failed balance, hides no imbalance, and yields to SCHED_IDLE",
  SHARED,
  async (stage) => {
    const { machine } = stage;
    const { compute, listed } = await markedTasks(stage, 12);
    const [puller] = listed;
    const others = [0, 1, 2, 3, 4, 5, 6, 7].filter((cpu) => cpu !== puller);
    const crowded = others.filter((cpu) => !listed.includes(cpu)).slice(0, 3);
    const quiet = others.filter((cpu) => !crowded.includes(cpu));
    const seat = async (process, cpu, nice) => {
      await machine.renice(process, nice);
      await machine.bind([process], `${cpu}`);
      return process;
    };
    const offer = (process, cpu) => machine.bind([process], `${cpu},${puller}`);

    // The agent is real-time. On a crowded CPU it would reduce the capacity, which lifts the veto.
    await machine.bind([AGENT], `${quiet.at(-1)}`);

    // The crowded CPUs are by far the busiest. Each has a light task that mostly waits, and that only the
    // veto keeps from the puller. With two tasks there, it holds even while a kernel thread passes by.
    const residents = [await seat(compute.pop(), puller, 19), await seat(compute.pop(), puller, 19)];
    for (const cpu of quiet) await seat(compute.pop(), cpu, 19);
    const seats = crowded.flatMap((cpu) => [cpu, cpu]);
    const vetoed = [];
    for (const [index, cpu] of seats.entries())
      vetoed.push(await seat(compute.pop(), cpu, index % 2 ? 15 : 0));
    await machine.sleep(500);
    for (const [index, cpu] of seats.entries()) await offer(vetoed[index], cpu);
    const vetoedCpus = async () => (await machine.look(vetoed)).map(({ cpu }) => cpu);

    await machine.agent.call("write", SCHEDSTATS, 1);
    const sample = async () => ({ ...(await balancesOf(machine, puller)), ...(await machine.status()) });
    const before = await sample();
    let after = before;
    for (let look = 0; look < 10 && after.tried < before.tried + 20; look++) {
      await machine.sleep(2000);
      after = await sample();
    }
    await machine.agent.call("write", SCHEDSTATS, 0);
    const [tried, failed, vetoes] = ["tried", "failed", "vetoes"].map((name) => after[name] - before[name]);
    console.log(`${stage.kernel}: ${tried} balances, ${failed} failed, ${vetoes} vetoes`);
    expect(await vetoedCpus()).toEqual(seats);
    expect(tried).toBeGreaterThan(10);
    expect(vetoes).toBeGreaterThan(tried / 4);
    // Some fail by the balancer's own tests, as when the light task is running or is not eligible.
    expect.soft(failed / tried, "the share of failed balances").toBeLessThan(0.75);

    // These are new, and so unmarked. Their CPU is busier than the puller, and less so than the crowded ones.
    const free = [];
    while (free.length < 2)
      free.push(await seat(await machine.spawn("compute", `${quiet[0]}`), quiet[0], 15));
    await machine.sleep(500);
    for (const process of free) await offer(process, quiet[0]);
    expect.soft(await reaches(machine, free, puller), "a pull from behind the vetoes").toBe(true);
    await machine.kill(free);
    expect(await vetoedCpus()).toEqual(seats);

    await machine.agent.call("sched-idle", ...residents.map(({ pid }) => pid));
    expect(await reaches(machine, vetoed, puller), "a pull by a CPU with only SCHED_IDLE tasks").toBe(true);
    await machine.bind([AGENT], ALL);
  },
);
