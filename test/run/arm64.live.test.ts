// mlb run on a real PMU driver, armv8_pmuv3, over the PMU that QEMU emulates.
import { expect, test } from "vitest";
import { sum } from "../../model/basics/statistics.js";
import { inStockGuest } from "../support/stock-guest.js";
import { LOAD_SOURCE, parseTrace } from "./support.js";

// Emulated so, one CPU may keep its turn for a minute, and Node may take ten seconds over a step.
const SCRIPT = `
mlb run --param traffic_event=4:0x11 --param full_event=4:0x11 --trace trace.jsonl -- \\
  sh -c 'load a spin 120 & load a spin 120 & load b threads 120 2; wait'
mlb run --source estimate -- true; echo "exit $?"
`;

test("each thread's cycles are counted, and there is no estimate", async () => {
  const { output, files } = await inStockGuest({
    name: "run",
    arch: "arm64",
    programs: { load: LOAD_SOURCE },
    script: SCRIPT,
    timeoutMs: 600_000,
  });
  expect(output).toContain("traffic is counted with 4:0x11.");
  expect(output).toContain("--source estimate: it reads x86-64 code, and this is aarch64\nexit 3");
  const intervals = parseTrace(`${files["trace.jsonl"]}`).intervals.slice(3, -1);
  const tasks = intervals.flatMap(({ tasks }) => tasks).filter(({ comm }) => ["a", "b"].includes(comm));
  const pids = new Set(tasks.map(({ pid }) => pid));
  expect(pids.size).toBe(4);
  // A CPU makes one cycle a nanosecond.
  for (const pid of pids) {
    const own = tasks.filter((task) => task.pid === pid);
    expect(sum(own.map(({ traffic }) => traffic)) / sum(own.map(({ runtimeNs }) => runtimeNs))).toBeCloseTo(
      1,
      1,
    );
  }
  expect(
    sum(intervals.map(({ bufferFull }) => bufferFull)) / sum(intervals.map(({ traffic }) => traffic)),
  ).toBeCloseTo(1, 1);
});
