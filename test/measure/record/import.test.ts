import { existsSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Ledger } from "../../../measure/record/ledger.js";
import { chooseSource } from "../../../measure/record/source.js";
import { mlb } from "../../support/cli.js";
import { scratchFile } from "../../support/scratch.js";
import { imported, START, sample } from "../script.js";
import { CONTROL } from "../support.js";

test("a slice is shared among the intervals that it spans, and the idle task is no task", async () => {
  const { code, header, intervals } = await imported(
    START +
      sample("Web Content", 7, 0, 0.5, 10) +
      sample("swapper", 0, 0, 1.5, 4) +
      sample("a:b", 8, 1, 2.5, 250),
    "--platform",
    "i7-2600",
  );
  expect(code).toBe(0);
  expect(header).toMatchObject({ mlbTrace: 1, source: "perf", params: { inclinationPpm: 770_000 } });
  const spinner = { pid: 8, comm: "a:b", cpu: 1, runtimeNs: 1e9, traffic: 100 };
  expect(intervals).toMatchObject([
    {
      timeNs: 1e9,
      durationNs: 1e9,
      cpus: "0-1",
      traffic: 112,
      tasks: [{ pid: 7, comm: "Web Content", cpu: 0, runtimeNs: 5e8, traffic: 10 }, spinner],
    },
    { traffic: 102, tasks: [spinner] },
    { timeNs: 2.5e9, durationNs: 5e8, traffic: 50, tasks: [{ ...spinner, runtimeNs: 5e8, traffic: 50 }] },
  ]);
  expect(intervals.reduce((sum, { bufferFull }) => sum + bufferFull, 0)).toBe(4);
});

test("sharing loses no count and no nanosecond", () => {
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.nat(50), fc.nat(1000)), { minLength: 1 }),
      fc.integer({ min: 1, max: 20 }),
      (slices, intervalNs) => {
        const sums = { traffic: 0, runtimeNs: 0 };
        const ledger = new Ledger(intervalNs, Infinity, ({ tasks }, _endNs, durationNs) => {
          expect(tasks.get(1).runtimeNs).toBe(durationNs);
          sums.traffic += tasks.get(1).traffic;
          sums.runtimeNs += durationNs;
        });
        const expected = { traffic: 0, runtimeNs: 0 };
        for (const [lengthNs, count] of [[1, 0], ...slices]) {
          const slice = {
            cpu: 0,
            fromNs: expected.runtimeNs,
            toNs: expected.runtimeNs + lengthNs,
            task: { pid: 1, comm: "" },
          };
          ledger.add(slice, "runtimeNs", lengthNs);
          ledger.add(slice, "traffic", count);
          expected.runtimeNs += lengthNs;
          expected.traffic += count;
        }
        ledger.finish(expected.runtimeNs);
        expect(sums).toEqual(expected);
      },
    ),
  );
});

test("--duration cuts the recording", async () => {
  const { intervals } = await imported(START + sample("a", 7, 0, 4, 400), "--duration", "1.5");
  expect(intervals.map(({ durationNs, traffic }) => [durationNs, traffic])).toEqual([
    [1e9, 100],
    [5e8, 50],
  ]);
});

test("perf's header gives the nodes, and a task goes with the one where it ran last", async () => {
  const header = "# nrcpus online : 4\n# node0 cpu list : 0,2\n# node1 cpu list : 1,3\n# node2 cpu list : \n";
  const { intervals } = await imported(
    header + START + sample("a", 7, 0, 0.25, 5) + sample("swapper", 0, 1, 0.25) + sample("a", 7, 1, 1, 6),
  );
  expect(intervals).toMatchObject([
    { domain: 0, cpus: "0,2", traffic: 5, tasks: [] },
    { domain: 1, cpus: "1,3", traffic: 6, tasks: [{ pid: 7, cpu: 1, runtimeNs: 1e9, traffic: 11 }] },
  ]);
});

test("the last sample of a task, which has lost its tid, is still its own", async () => {
  const { intervals } = await imported(
    START +
      sample("a", 7, 0, 0.25, 5, "cpu-clock") +
      sample(":-1", -1, 0, 0.5, 6) +
      sample(":-1", -1, 0, 1, 100),
  );
  expect(intervals).toMatchObject([
    { traffic: 111, tasks: [{ pid: 7, comm: "a", runtimeNs: 5e8, traffic: 11 }] },
  ]);
});

test("a task keeps its name after perf has forgotten it", async () => {
  const { intervals } = await imported(START + sample("a", 7, 0, 0.5, 5) + sample(":7", 7, 0, 1, 6));
  expect(intervals).toMatchObject([{ tasks: [{ pid: 7, comm: "a", traffic: 11 }] }]);
});

test("an event that has two spellings, or a part beside it, is counted once", async () => {
  const lines = (...events: string[]) =>
    START + events.map((event) => `a 7 [000] 10000001.000000: ${event}:\n`).join("");
  const both = lines("3 faults:u", "10 page-faults", "10 faults/period=1/");
  expect(
    (await imported(both, "--traffic-event", "page-faults", "--full-event", "faults:u")).intervals,
  ).toMatchObject([{ traffic: 10, bufferFull: 3 }]);
  expect((await imported(lines("3 faults:u", "7 faults:k"))).stderr).toContain(
    ":4: event: page-faults could be faults:u or faults:k",
  );
});

test("lost samples are reported, and their counts go to no task", async () => {
  const lost = "               a     7 [000] 10000000.500000: PERF_RECORD_LOST lost 42\n";
  const { intervals, stderr } = await imported(
    START + lost + sample("a", 7, 0, 0.5, 900) + sample("a", 7, 0, 1, 5),
  );
  expect(intervals).toMatchObject([{ traffic: 905, tasks: [{ runtimeNs: 5e8, traffic: 5 }] }]);
  expect(stderr).toContain("perf lost 42 samples");
});

test("perf script's default fields, with call chains, are read too", async () => {
  const text = [
    "a b 5/7 [000] 5.000000: sched:sched_switch: prev_comm=a b prev_pid=7 ==> next_comm=x 1 [000] next_pid=1",
    "\tffffffff81000000 schedule+0x1 ([kernel.kallsyms])",
    "",
    "a b 5/7 [000] 6.000000:   9 page-faults:u:  ffffffff81000000 schedule+0x1 ([kernel.kallsyms])",
    "what is this?",
    "a b 5/7 [000] 6.000000:   2 cs:  ffffffff81000000 schedule+0x1 ([kernel.kallsyms])",
  ].join("\r\n");
  const { intervals, stderr } = await imported(text);
  expect(intervals).toMatchObject([{ bufferFull: 2, tasks: [{ pid: 7, comm: "a b", traffic: 9 }] }]);
  expect(stderr).toContain("script.txt:5: the line is not a sample, and was left out (1 in all)");
});

test.each(["9 [001] 1.5: x:", "#1", "a\nb", "a\n\n#b", "a\n", "\x1b[2J\x07\"'\\", "\u009b1m\u2028", "né 12"])(
  "the thread name %j stays text",
  async (comm) => {
    const { intervals, out, stderr } = await imported(
      START + sample(comm, 7, 0, 0.5, 1) + sample("b", 8, 0, 1) + sample("swapper", 0, 1, 1).repeat(9),
    );
    expect(intervals[0].tasks).toMatchObject([
      { pid: 7, comm, traffic: 1 },
      { pid: 8, comm: "b" },
    ]);
    const { stdout } = await mlb("replay", out, "--param", "variant=repaired", "--platform", "e5-2690");
    expect(stdout).toContain(" 7 (intensity 0)");
    expect(readFileSync(out, "utf8") + stdout + stderr).not.toMatch(CONTROL);
    expect(stderr).not.toContain("left out");
  },
);

test.each([
  ["", /holds no samples/],
  [START, /holds no samples that span any time/],
  [START + sample("a", 7, 0, 1), /no sample of page-faults.*It has sched:sched_switch, context-switches/],
  [`${START}a 7 [000] 10000001.000000: page-faults:\n`, /:3: period: the line has none/],
  [START + sample("a", 7, 0, -5, 1), /:3: time: it runs backwards/],
  [START + sample("a", 7, 0, 1e7, 1), /:3: time: it jumps ahead/],
  [START + sample("a", 7, 99_999, 1, 1), /:3: cpu: /],
  [START + sample("a", 2 ** 31, 0, 1, 1), /:3: tid: /],
  [START + sample("a", 7, 0, 1, 2 ** 60), /:4: period: /],
])("%j is refused, and leaves no file", async (text, message) => {
  const { code, stderr, out } = await imported(text);
  expect([code, existsSync(out)]).toEqual([2, false]);
  expect(stderr).toMatch(message);
});

test("the input is not overwritten", async () => {
  const path = scratchFile("script.txt", START);
  expect((await mlb("record", "--from", path, "--out", path)).stderr).toContain(
    "is the file that is being read",
  );
});

test("the kernel's own records are taken where they exist, unless a flag is for perf", () => {
  expect(chooseSource({ source: "auto" }, true)).toBe("kernel");
  expect(chooseSource({ source: "auto" }, false)).toBe("perf");
  expect(chooseSource({ source: "auto", kernelStream: "saved" }, false)).toBe("kernel");
  expect(chooseSource({ source: "auto", intervalSeconds: 1 }, true)).toBe("perf");
  expect(chooseSource({ source: "perf" }, true)).toBe("perf");
  expect(() => chooseSource({ source: "kernel", fullEvent: "cs" }, true)).toThrow(
    "--full-event cannot go with --source kernel",
  );
});
