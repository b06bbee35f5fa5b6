// The columns are those of perf's builtin-script.c.
import { expect, test } from "vitest";
import { imported } from "../script.js";

/** One sample at each time, with `start` before the time and `end` after each event. */
const samples = (times: string[], start = "solver  4100 [000]", end = "") =>
  times
    .map(
      (time) =>
        `${start} ${time}:        500 page-faults: ${end}\n${start} ${time}:   1 context-switches: ${end}\n`,
    )
    .join("");
const SECOND = ["100.000000", "101.000000"];

test.each([
  ["--ns", samples(["100.000000001", "101.000000001"])],
  ["--reltime", samples(["0.000000", "1.000000"])],
  ["--reltime --ns", samples(["0.000000000", "1.000000000"])],
  ["-F +misc", samples(SECOND, "solver  4100 [000] U    ").replace(/U(.*switches)/g, "K$1")],
  ["-F +pid,+misc,+tod", samples(SECOND, "solver    4000/4100    [000] KU    2026-12-24 05:02:39.123456")],
  ["-F +addr,+ip,+sym,+dso", samples(SECOND, undefined, "  7f00  7a0 main+0x1 (/opt/solver)")],
  ["-F +srcline,+srccode", samples(SECOND, undefined, " 7a0 main\n  a.c:12\n|12       x++;")],
])("%s is read", async (_name, text) => {
  const { intervals, stderr } = await imported(text);
  expect(intervals).toMatchObject([
    { durationNs: 1e9, traffic: 1000, bufferFull: 2, tasks: [{ pid: 4100, comm: "solver", runtimeNs: 1e9 }] },
  ]);
  expect(stderr).not.toContain("left out");
});

const GROUPS = ["0.000000", "0.010000", "0.012000", "0.009000", "0.011000"].map(
  (step) => `solver  4100 [000]     ${step}: sched:sched_switch: prev_comm=solver\n${samples(["0.000000"])}`,
);

test.each([
  ["groups", GROUPS.join("")],
  ["an excerpt", GROUPS.slice(1).join("")],
  ["steps that are never 0", samples(["0.000000000", "0.010000000", "0.012000000", "0.009000000"])],
])("--deltatime is refused by name: %s", async (_name, text) => {
  const { code, stderr, intervals } = await imported(text);
  expect([code, intervals]).toEqual([2, undefined]);
  expect(stderr).toMatch(/script.txt:\d: time: .*--deltatime/);
});

test.each([
  [samples(SECOND, "solver  4100"), /:1: the samples have no CPU column.*perf record -a or --sample-cpu/],
  [samples(SECOND, "0:           solver  4100 U    "), /no CPU column/],
  [samples(SECOND, "solver  4100 [-01]"), /no CPU column/],
  [samples(SECOND, "solver [000]"), /no tid column.*-F comm,tid,cpu,time,period,event/],
  ["solver  4100 [000]        500 page-faults: \n", /no time column/],
  ["solver  4100 [000]   100.000000:        500 \n", /no event column/],
])("%j is refused for the column that it lacks", async (text, message) => {
  expect(await imported(text)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
});
