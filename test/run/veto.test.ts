import { expect, test } from "vitest";
import { Balancer } from "../../model/balancer/balancer.js";
import { shippedCore } from "../../model/balancer/shipped-core.js";
import { UNCALIBRATED } from "../../model/contention/platforms.js";
import { MAX_PID } from "../../model/schema/catalogue.js";
import { VetoGuard } from "../../run/veto.js";

const task = (pid, cpu, traffic) => ({ pid, cpu, runtimeNs: 125e6, traffic });
const MIXED = [task(1, 0, 3e7), task(2, 1, 3e7), task(3, 0, 0), task(4, 1, 0)];

/** After the step's swap, which gathers pids 1 and 2. `beside` gives more tasks for the CPU that they share. */
function guardOf({ core = shippedCore, beside = (_cpu) => [], isMade = true } = {}) {
  const balancer = new Balancer({ ...UNCALIBRATED, variant: "fair" }, { core });
  const interval = { durationNs: 250e6, cpus: "0-1", bufferFull: 0, traffic: 6e7, tasks: MIXED };
  const { outcome, marks } = balancer.stepAndMark(interval);
  const [swap] = outcome.decision.actions;
  const guard = new VetoGuard(balancer, { ...interval, tasks: [...MIXED, ...beside(swap.to)] }, marks, [
    swap,
  ]);
  if (isMade) guard.follow(swap);
  const homes = new Map(guard.expected);
  /** These pids are on the other CPU than their own. */
  const astray =
    (...pids) =>
    (pid) => ({ isRunnable: true, cpu: pids.includes(pid) ? 1 - homes.get(pid) : homes.get(pid) });
  return { guard, swap, homes, astray };
}

test("a move that the veto refuses is taken back, and two that cross as a swap", () => {
  const { guard, swap, astray } = guardOf();
  const { pid, from, to, withPid } = swap;
  expect(guard.isNeeded).toBe(true);
  expect(guard.review(astray())).toEqual([]);
  expect(guard.review(astray(pid))).toEqual([{ op: "move", pid, from, to }]);
  expect(guard.review(astray(pid, withPid))).toEqual([{ op: "swap", pid, from, to, withPid }]);
});

test("the step's own swap is what is guarded", () => {
  const { homes, swap } = guardOf();
  expect([1, 2, 3, 4].map((pid) => homes.get(pid))).toEqual([swap.to, swap.to, swap.from, swap.from]);
});

test("a move to a CPU that has emptied stands, whatever the model says", () => {
  const { guard, swap, astray } = guardOf({ core: { ...shippedCore, vetoesMove: () => true } });
  expect(guard.review((pid) => (pid > 2 ? undefined : astray(2)(pid)))).toEqual([]);
  expect(new Map(guard.expected)).toEqual(
    new Map([
      [1, swap.to],
      [2, swap.from],
    ]),
  );
});

test("a thread that gets by itself to where the step wanted it stays, whatever the model says", () => {
  const { guard, swap, astray } = guardOf({
    core: { ...shippedCore, vetoesMove: () => true },
    isMade: false,
  });
  expect(guard.review(astray(swap.pid))).toEqual([]);
  expect(guard.expected).toContainEqual([swap.pid, swap.to]);
});

test("beside other people's load, the stock scheduler is free", () => {
  const { guard, swap, homes, astray } = guardOf({ beside: (cpu) => [task(MAX_PID - cpu, cpu, 0)] });
  expect([...homes.keys()].sort()).toEqual([1, 2, 3, 4]);
  expect(guard.review(astray(swap.pid))).toEqual([]);
});

test("a sleeper is on no runqueue, and is guarded only once it has been moved", () => {
  const { guard, swap, homes, astray } = guardOf({ beside: (cpu) => [{ ...task(5, cpu, 0), asleep: true }] });
  expect(homes.has(5)).toBe(false);
  expect(guard.review(astray(swap.pid))).toMatchObject([{ op: "move", pid: swap.pid }]);
  guard.follow({ op: "move", pid: 5, from: swap.to, to: swap.from });
  expect(guard.expected).toContainEqual([5, swap.from]);
});
