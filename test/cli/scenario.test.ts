import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, openSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { resolveScenario } from "../../explore/scenarios/scenario-file.js";
import { packageFile } from "../../host/package-files.js";
import { MAX_PID } from "../../model/schema/catalogue.js";
import { MLB_ARGS, mlb } from "../support/cli.js";
import { scratchDirectory, scratchFile } from "../support/scratch.js";

const SECOND = 1e9;
const UNCALIBRATED = { inclinationPpm: 1, baselinePpm: 2 ** 32 - 1 };

/** A task that had this share of a second, and moved this many MB/s meanwhile. */
const task = (pid, comm, cpu, share, MBps = 0, more = {}) => ({
  pid,
  comm,
  cpu,
  runtimeNs: Math.round(share * SECOND),
  traffic: Math.round((share * MBps * 1e6) / 64),
  ...more,
});
const step = (tasks, more = {}) => ({
  durationNs: SECOND,
  cpus: "0-1",
  bufferFull: 0,
  traffic: tasks.reduce((total, { traffic }) => total + traffic, 0),
  tasks,
  ...more,
});
const steps = (count, stepAt) => Array.from({ length: count }, (_, index) => stepAt(index));
const traceOf = (intervals, header = {}) =>
  scratchFile(
    "trace.jsonl",
    [{ mlbTrace: 1, params: UNCALIBRATED, ...header }, ...intervals]
      .map((line) => JSON.stringify(line))
      .join("\n"),
  );

async function convert(trace: string) {
  const out = join(scratchDirectory(), "out.json");
  const { code, stdout, stderr } = await mlb("scenario", trace, "--out", out, "--json");
  expect([code, stderr]).toEqual([0, expect.stringContaining("Next: mlb compare")]);
  const { scenario, assumptions } = JSON.parse(stdout);
  expect(JSON.parse(readFileSync(out, "utf8"))).toEqual(scenario);
  await resolveScenario(out);
  return { ...scenario, said: Object.fromEntries(assumptions.map(({ about, text }) => [about, text])) };
}

const countsIn = ({ tasks }) =>
  tasks.reduce(
    (counts, { name, count = 1 }) => Object.assign(counts, { [name]: (counts[name] ?? 0) + count }),
    {},
  );

describe("each kind of recording", () => {
  it.each([
    ["verify/traces/kernel-6.1-fair.jsonl.gz", { intensive: 8, compute: 8 }],
    ["verify/traces/kernel-6.12.jsonl.gz", { intensive: 8, compute: 8 }],
    ["test/fixtures/first-release-trace.jsonl", { lbm: 1, libquantum: 1, namd: 1 }],
    ["test/fixtures/second-release-trace.jsonl", { stream: 8, namd: 8 }],
  ])("converts %s", async (path, counts) => {
    expect(countsIn(await convert(packageFile(path)))).toMatchObject(counts);
  });

  it("converts an import of perf's output, with its two caches", async () => {
    const out = join(scratchDirectory(), "trace.jsonl");
    const script = packageFile("test/fixtures/faults/two-caches-script.txt");
    expect(
      (
        await mlb(
          "record",
          "--from",
          script,
          "--out",
          out,
          "--traffic-event",
          "ls_any_fills_from_sys.dram_io_all",
        )
      ).code,
    ).toBe(0);
    const { machine, said } = await convert(out);
    expect([machine.llcs, said.inputs]).toEqual([2, expect.stringContaining("Imported perf output")]);
  });

  it("makes a scenario that loads even of fuzzed intervals", async () => {
    const { said } = await convert(packageFile("verify/traces/mutant-killers.jsonl.gz"));
    expect(Object.keys(said)).toEqual(expect.arrayContaining(["parts", "changed-cpus", "excess-traffic"]));
  });

  it("reads a nice value from a kernel's weight, and takes one cgroup for all as none", async () => {
    const withWeights = (one, other) =>
      convert(
        traceOf(
          steps(4, () =>
            step([task(1, "a", 0, 1, 0, { weight: one }), task(2, "b", 1, 1, 0, { weight: other })]),
          ),
          { source: "kernel" },
        ),
      );
    const [niced, grouped] = [await withWeights(1024, 335), await withWeights(512, 500)];
    expect([niced.tasks.map(({ nice }) => nice), niced.cgroups]).toEqual([[undefined, 5], undefined]);
    expect([grouped.tasks.map(({ nice }) => nice), grouped.cgroups]).toEqual([
      [undefined, undefined],
      undefined,
    ]);
  });

  it("tells a sleeper from a task that waits, though perf sees neither", async () => {
    const tasks = [
      task(1, "hog", 0, 0.5),
      task(2, "hog", 0, 0.5),
      task(3, "db", 1, 0.3, 900),
      task(4, "cron", 1, 0.02, 900),
    ];
    const back = await convert(
      traceOf(
        steps(6, () => step(tasks)),
        { source: "perf" },
      ),
    );
    expect(back.tasks).toEqual([
      { name: "db", program: { bandwidthMBps: 900, stallShare: 0.1 }, bursts: expect.anything() },
      { name: "hog", count: 2, program: { bandwidthMBps: 0, stallShare: 0 } },
    ]);
    const { runMs, sleepMs } = back.tasks[0].bursts;
    expect(runMs / (runMs + sleepMs)).toBeCloseTo(0.3, 1);
    expect(back.background).toEqual({ wakeupsPerSecond: 10, runMs: 1 });
    expect(back.said).toMatchObject({
      bursts: expect.stringContaining('"db"'),
      inputs: expect.stringContaining("no nice values"),
      "idle-tasks": expect.stringContaining("1, with 6% of the traffic"),
    });
  });

  it("sees through mlb run's first steps, and keeps other programs' load", async () => {
    const others = task(MAX_PID - 1, "(others)", 1, 1, 0, { allowed: "1" });
    const job = (index) =>
      task(7, "job", 0, 1, index < 2 ? 0 : 5000, {
        allowed: index === 0 ? "0" : "0-1",
        runnablePercent: index === 0 ? 40 : 100,
      });
    const note = "mlb run --dry-run on a CPU; traffic is an estimate from sampled registers; uncalibrated";
    const back = await convert(
      traceOf(
        steps(5, (index) => step([job(index), others])),
        { source: "run", note },
      ),
    );
    expect(back.tasks).toEqual([
      { name: "job", program: { bandwidthMBps: 5000, stallShare: 0.54 } },
      { name: "(others)", count: 1, program: "spin" },
    ]);
    expect(back.said.traffic).toMatch(/^Traffic is an estimate from sampled registers\. /);
    expect(Object.keys(back.said)).toEqual(
      expect.arrayContaining(["bandwidth", "stalls", "contention", "others", "constants"]),
    );
  });

  it("takes a task that mlb run lists once for a short one, unless it hardly ran", async () => {
    const once = (pid, comm, share) => task(pid, comm, 0, share, 0, { runnablePercent: 100 * share });
    const tasksAt = (index) => [
      once(100 + index, "cc1", 0.5),
      ...(index === 9 ? [once(7, "cron", 0.03)] : []),
    ];
    const back = await convert(
      traceOf(
        steps(20, (index) => step(tasksAt(index))),
        { source: "run" },
      ),
    );
    expect(back.tasks).toEqual([{ name: "cc1", program: expect.anything(), workSeconds: 1, restart: true }]);
  });

  it("takes a sleeper's time awake from the trace, and does not count it for other programs too", async () => {
    const sleeper = task(7, "db", 0, 0.3, 900, { asleep: true, awakePercent: 30, runnablePercent: 90 });
    const others = task(MAX_PID, "(others)", 0, 0.3, 0, { runnablePercent: 30, awakePercent: 0 });
    const back = await convert(
      traceOf(
        steps(10, () => step([sleeper, others])),
        { source: "run" },
      ),
    );
    const [{ bursts, workSeconds }, ...rest] = back.tasks;
    expect(bursts.runMs / (bursts.runMs + bursts.sleepMs)).toBeCloseTo(0.3, 1);
    expect([rest, workSeconds, back.background]).toEqual([[], undefined, undefined]);
  });

  it("weighs steps by their lengths, and takes the interval from those that were not asked for", async () => {
    const decision = { actions: [], nextStepMs: 100 };
    const short = { durationNs: SECOND / 10 };
    const soon = (more) => step([task(7, "db", 0, 0.1)], { ...short, ...more });
    const late = (more) => step([task(7, "db", 0, 0.1, 0, { asleep: true, awakePercent: 10 })], more);
    const intervals = [late(), late({ decision }), ...steps(29, () => soon({ decision })), soon()];
    const back = await convert(traceOf([...intervals, late()], { source: "kernel" }));
    const [{ runMs, sleepMs }] = back.tasks.map(({ bursts }) => bursts);
    // Between its first and its last step, it ran for 3.1 s of 4.
    expect(runMs / (runMs + sleepMs)).toBeCloseTo(0.775, 1);
    expect([back.intervalSeconds, back.durationSeconds]).toEqual([1, 6]);
  });

  it("ends a task when it falls asleep for good, though it is listed for longer", async () => {
    const dormant = (share) => task(7, "setup", 0, share, 0, { asleep: true, awakePercent: 100 * share });
    const setupAt = (index) =>
      index < 4 ? [task(7, "setup", 0, 1)] : index < 6 ? [dormant(index === 4 ? 0.5 : 0)] : [];
    const back = await convert(
      traceOf(
        steps(10, (index) => step(setupAt(index))),
        { source: "kernel" },
      ),
    );
    expect(back.tasks).toEqual([{ name: "setup", program: expect.anything(), workSeconds: 4.5 }]);
  });

  it("corrects counted traffic for contention, and leaves declared traffic alone", async () => {
    const rateIf = async (words) => {
      const intervals = steps(3, () => step([task(1, "s", 0, 1, 15_000), task(2, "s", 1, 1, 15_000)]));
      return (await convert(traceOf(intervals, { source: "run", note: `mlb run; traffic is ${words}` })))
        .tasks[0].program.bandwidthMBps;
    };
    expect(await rateIf("assumed, as --assume gives it")).toBe(15_000);
    expect(await rateIf("counted with r412e")).toBeGreaterThan(17_000);
  });
});

it("renumbers CPUs that have gaps, with the affinities, and says so", async () => {
  const tasks = [task(1, "a", 4, 1, 0, { allowed: "4,9-20" }), task(2, "b", 2, 1, 0, { allowed: "0-63" })];
  const back = await convert(traceOf([step(tasks, { cpus: "2,4,9" })]));
  expect([back.machine.cpus, ...back.tasks.map(({ allowed }) => allowed)]).toEqual([3, "1-2", undefined]);
  expect(back.said.renumbered).toContain("2,4,9");
});

it("takes a pid that is used again, or renamed, for another task", async () => {
  const taskAt = (index) => task(1, index < 8 ? "a" : "b", 0, 1, 0, { fresh: index === 2 });
  const back = await convert(traceOf(steps(10, (index) => step([taskAt(index)]))));
  expect(back.tasks.map(({ name, startSeconds }) => [name, startSeconds])).toEqual([
    ["a", undefined],
    ["a", 2.5],
    ["b", 8.5],
  ]);
});

it("writes a line for each entry, and keeps names as text in the file and the terminal", async () => {
  const names = ['"}\u001b[2J\n\u202e', "__proto__", "x".repeat(300), ""];
  const trace = traceOf([step(names.map((name, index) => task(index + 1, name, 0, 0.25, 0, { tgid: 1 })))], {
    note: "\u001b[31m",
  });
  const out = join(dirname(trace), "out.json");
  const { stdout } = await mlb("scenario", trace, "--out", out);
  const text = readFileSync(out, "utf8");
  expect(text.match(/^ {4}\{ "name": .* \},?$/gm)).toHaveLength(4);
  expect(JSON.parse(text).tasks.map(({ name }) => name)).toEqual([
    names[0],
    names[1],
    "x".repeat(256),
    "task",
  ]);
  expect(["\u001b", "\u202e"].filter((character) => (text + stdout).includes(character))).toEqual([]);
  expect(stdout).toContain("What had to be assumed:\n- A node's bandwidth, 40,000 MB/s, is a guess");
});

describe("when it cannot", () => {
  const busy = step([task(1, "a", 0, 1)]);

  it.each([
    [3, [], "trace.jsonl: the trace has no intervals, so nothing was written"],
    [3, [step([])], "trace.jsonl: none of its steps lists a task"],
    [3, [step([task(1, "a", 0, 0.001)])], "trace.jsonl: none of its tasks was busy"],
    [2, [busy, step([task(1, "a", 5, 1)])], "trace.jsonl:3: tasks[0].cpu: CPU 5 is not one of"],
    [2, [busy, step([task(1, "a", 0, 1, 0, { nice: 99 })])], "trace.jsonl:3: tasks[0].nice: "],
  ])("exits with %d, says why, and leaves the old file (%#)", async (code, intervals, message) => {
    const out = scratchFile("out.json", "old");
    expect(await mlb("scenario", traceOf(intervals), "--out", out)).toEqual({
      code,
      stdout: "",
      stderr: expect.stringContaining(message),
    });
    expect([readFileSync(out, "utf8"), readdirSync(dirname(out))]).toEqual(["old", ["out.json"]]);
  });

  it("never overwrites the trace, under any name", async () => {
    const trace = traceOf([busy]);
    const [before, link] = [readFileSync(trace, "utf8"), `${trace}.link`];
    symlinkSync(trace, link);
    const stdio = [openSync(trace, "r"), "pipe", "pipe"];
    const piped = spawnSync(process.execPath, [...MLB_ARGS, "scenario", "-", "--out", trace], {
      stdio,
      encoding: "utf8",
    });
    for (const { stderr } of [await mlb("scenario", trace, "--out", link), piped])
      expect(stderr).toContain("is the trace itself");
    expect(readFileSync(trace, "utf8")).toBe(before);
  });

  it("refuses a missing trace, a scenario in its place, and an output that cannot be written", async () => {
    const out = join(scratchDirectory(), "out.json");
    for (const [args, message] of [
      [["nowhere.jsonl", "--out", out], "nowhere.jsonl: cannot read it"],
      [
        [scratchFile("s.json", '{"mlbScenario":1,"tasks":[]}'), "--out", out],
        "s.json:1: mlbTrace: a trace begins with a header",
      ],
      [[traceOf([busy]), "--out", join(out, "deeper.json")], "cannot write it"],
      [[traceOf([busy])], "--out"],
    ])
      expect(await mlb("scenario", ...args)).toEqual({
        code: 2,
        stdout: "",
        stderr: expect.stringContaining(message),
      });
    expect(existsSync(out)).toBe(false);
  });
});

it("streams a trace that is larger than its heap", () => {
  const line = JSON.stringify(step(steps(40, (index) => task(index + 1, "worker", index % 2, 0.05))));
  const out = join(scratchDirectory(), "out.json");
  const input = `${readFileSync(traceOf([]), "utf8")}\n${`${line}\n`.repeat(30_000)}`;
  expect(input.length).toBeGreaterThan(80e6);
  execFileSync(process.execPath, ["--max-old-space-size=64", ...MLB_ARGS, "scenario", "-", "--out", out], {
    input,
    stdio: "pipe",
  });
  expect(JSON.parse(readFileSync(out, "utf8"))).toMatchObject({
    durationSeconds: 30_000,
    tasks: [{ count: 40 }],
  });
});
