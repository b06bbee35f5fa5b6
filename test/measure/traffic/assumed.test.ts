import { expect, test } from "vitest";
import { assumedTraffic } from "../../../measure/traffic/assumed.js";

test("a name is a thread's or its process's, as Linux cuts it, and one that matches nothing is told", async () => {
  const meter = assumedTraffic({ "./a-very-long-program-name": 6.4, worker: 0, absent: 1 }).open();
  const threads = [
    ["a-very-long-pro", "a-very-long-pro"],
    ["pool", "a-very-long-pro"],
    ["worker", "a-very-long-pro"],
    ["constructor", "other"],
  ].map(([comm, processName], tid) => ({ thread: { tid }, comm, processName, runtimeNs: 1e6 }));
  const counts = await meter.measure(threads);
  expect(threads.map(({ thread }) => counts.get(thread)?.traffic)).toEqual([100_000, 100_000, 0, undefined]);
  expect(meter.notes()).toEqual(['--assume: no program or thread named "absent" was seen running.']);
});
