import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { countedTraffic } from "../../../measure/traffic/counted.js";
import { startGroup } from "../../run/support.js";

// It counts one for each nanosecond that the thread runs.
const TASK_CLOCK = { name: "task-clock", type: 1, config: "0x1" };

async function spinnerMeter() {
  const meter = (await countedTraffic(TASK_CLOCK, TASK_CLOCK)).open();
  onTestFinished(() => meter.close());
  const thread = { tid: startGroup(["sh", "-c", "while :; do :; done"]).child.pid, hasEnded: false };
  return async (runtimeNs) => (await meter.measure([{ thread, runtimeNs }])).get(thread);
}

test("a thread has moved nothing that is known before its counters are open", async () => {
  const measure = await spinnerMeter();
  expect(await measure(1e9)).toEqual({ traffic: 0, bufferFull: 0 });
});

test.each([
  ["are read long after its run time", 1e6],
  ["were opened late in the interval", 60e9],
])("a thread's counts fit its run time when its counters %s", async (_, runtimeNs) => {
  const measure = await spinnerMeter();
  await measure(0);
  await sleep(300);
  const { traffic, bufferFull } = await measure(runtimeNs);
  expect(traffic / runtimeNs).toBeCloseTo(1, 1);
  expect(bufferFull / runtimeNs).toBeCloseTo(1, 1);
});
