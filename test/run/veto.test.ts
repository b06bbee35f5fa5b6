import { expect, test } from "vitest";
import { Balancer } from "../../model/balancer/balancer.js";
import { shippedCore } from "../../model/balancer/shipped-core.js";
import { UNCALIBRATED } from "../../model/contention/platforms.js";
import { MAX_PID } from "../../model/schema/catalogue.js";
import { VetoGuard } from "../../run/veto.js";

const task = (pid, cpu, traffic) => ({ pid, cpu, runtimeNs: 125e6, traffic });
const GATHERED = [task(1, 0, 3e7), task(2, 0, 3e7), task(3, 1, 0), task(4, 1, 0)];

function guardOf(tasks, core = shippedCore) {
  const balancer = new Balancer({ ...UNCALIBRATED, variant: "fair" }, { core });
  const interval = { durationNs: 250e6, cpus: "0-1", bufferFull: 0, traffic: 6e7, tasks };
  const { outcome, marks } = balancer.stepAndMark(interval);
  return new VetoGuard(balancer, interval, marks, outcome.decision.actions);
}

/** The CPUs of pids 1 and up. One that is left out has ended. */
const at =
  (...cpus) =>
  (pid) =>
    cpus[pid - 1] === undefined ? undefined : { isRunnable: true, cpu: cpus[pid - 1] };

test("a move that the veto refuses is taken back, and two that cross as a swap", () => {
  const guard = guardOf(GATHERED);
  expect(guard.isNeeded).toBe(true);
  expect(guard.review(at(0, 0, 1, 1))).toEqual([]);
  expect(guard.review(at(0, 1, 1, 1))).toEqual([{ op: "move", pid: 2, from: 1, to: 0 }]);
  expect(guard.review(at(0, 1, 0, 1))).toEqual([{ op: "swap", pid: 2, from: 1, to: 0, withPid: 3 }]);
});

test("the step's own swap is what is guarded", () => {
  const guard = guardOf([task(1, 0, 3e7), task(2, 1, 3e7), task(3, 0, 0), task(4, 1, 0)]);
  const homes = new Map(guard.expected);
  expect(homes.get(1)).toBe(homes.get(2));
  expect(guard.review(at(0, 1, 0, 1))).toMatchObject([{ op: "swap" }]);
});

test("a move to a CPU that has emptied stands, whatever the model says", () => {
  const stubborn = { ...shippedCore, vetoesMove: () => true };
  const guard = guardOf(GATHERED, stubborn);
  expect(guard.review(at(0, 1))).toEqual([]);
  expect(guard.expected).toEqual([
    [1, 0],
    [2, 1],
  ]);
});

test("beside other people's load, the stock scheduler is free", () => {
  const guard = guardOf([...GATHERED, { ...task(MAX_PID, 0, 0), allowed: "0" }]);
  expect(guard.isNeeded).toBe(false);
  expect(guard.expected.map(([pid]) => pid)).toEqual([1, 2, 3, 4]);
  expect(guard.review(at(0, 1, 1, 1))).toEqual([]);
});
