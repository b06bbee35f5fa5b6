// What mlb does on machines that this one is not, through made-up files of /proc and /sys.
import { execSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { writePlatformFile } from "../../formats/platform/file.js";
import { resolvePlatform } from "../../formats/platform/resolve.js";
import { readTopology } from "../../host/machine/topology.js";
import { STAMP_FILE } from "../../kernel-patch/series/plan.js";
import { parseStamp } from "../../kernel-patch/series/stamp.js";
import { mlb } from "../support/cli.js";
import { applied } from "../support/generate.js";
import { scratchDirectory } from "../support/scratch.js";
import { toyTree } from "../support/toy-tree.js";
import { LINES, mockPerf } from "./controls/mock-perf.js";
import { metrics, readTraceFile, STORED_PLATFORM } from "./support.js";

const files = vi.hoisted(() => new Map<string, string>());
vi.mock("../../host/machine/system-file.js", async (original) => {
  const { readSystemFile } = await original<typeof import("../../host/machine/system-file.js")>();
  return { readSystemFile: (path: string) => files.get(path) ?? readSystemFile(path) };
});
afterEach(() => files.clear());

const setCpu = (vendor: string, family: number, model: number, flags = "fpu") =>
  files.set(
    "/proc/cpuinfo",
    `vendor_id\t: ${vendor}\ncpu family\t: ${family}\nmodel\t\t: ${model}\nmodel name\t: Some CPU\nflags\t\t: ${flags}\n`,
  );
const zen3 = () => setCpu("AuthenticAMD", 25, 1);
const unknown = () => setCpu("AuthenticAMD", 21, 1);

function inScratchDirectory() {
  const before = process.cwd();
  process.chdir(scratchDirectory());
  onTestFinished(() => process.chdir(before));
}

describe("--platform native", () => {
  test("is this CPU's platform, under its own name", async () => {
    zen3();
    expect(JSON.parse((await mlb("platforms", "native", "--json")).stdout)).toMatchObject({
      name: "zen3",
      detected: true,
    });
    const tree = await applied(toyTree(), "--platform", "native");
    expect(parseStamp(readFileSync(join(tree, STAMP_FILE), "utf8")).platform).toBe("zen3");
    expect(readFileSync(join(tree, "kernel/events/sched_mlb.c"), "utf8")).toContain('name = "zen3"');
  });

  test("is refused on an unknown CPU", async () => {
    unknown();
    expect(await mlb("platforms", "native")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("no platform is known for this CPU (Some CPU)"),
    });
  });

  test("gives way to a file, as every newer name does, but not to a folder", async () => {
    zen3();
    inScratchDirectory();
    for (const name of ["native", "zen2", "zen4"]) writeFileSync(name, readFileSync(STORED_PLATFORM));
    mkdirSync("Native");
    const platforms = await Promise.all(["native", "zen2", "zen4", "Native"].map(resolvePlatform));
    expect(platforms.map(({ name }) => name)).toEqual(["box", "box", "zen4", "zen3"]);
  });
});

test("generate notes that its default is not for this CPU, unless it was not asked to choose", async () => {
  const notes = async (tree: string, ...flags: string[]) => {
    const { code, stderr } = await mlb("generate", "--kernel", tree, "--out", scratchDirectory(), ...flags);
    expect(code, stderr).toBe(0);
    return stderr.match(/^note: .*not for this CPU.*/gm) ?? [];
  };
  zen3();
  expect(await notes(toyTree())).toEqual([
    expect.stringMatching(/e5-2690 .*--platform native, which is zen3/),
  ]);
  expect(await notes(toyTree(), "--platform", "e5-2690")).toEqual([]);
  expect(await notes(await applied(toyTree()), "--update")).toEqual([]);
  unknown();
  expect(await notes(toyTree())).toEqual([expect.stringContaining("no built-in platform is")]);
  setCpu("GenuineIntel", 6, 0x2d);
  expect(await notes(toyTree())).toEqual([]);
});

test("doctor --counters says what a guest costs, and that MLB holds counters", async () => {
  mockPerf();
  setCpu("GenuineIntel", 6, 0x6a, "fpu hypervisor");
  files.set("/sys/module/sched_mlb/parameters/state", "on");
  const { stdout, stderr } = await mlb("doctor", "--counters", "--json");
  expect(JSON.parse(stdout)).toMatchObject({ result: "passed", platform: "icelake-x", guest: true });
  expect(stderr).toMatch(/every read of a counter traps.*\n.*MLB is on, and holds two counters/);
  files.set("/sys/module/sched_mlb/parameters/state", "off");
  expect((await mlb("doctor", "--counters")).stderr).not.toContain("MLB is on");
});

test("doctor --counters halves a load that does not stay in L3, and finds the hits there", async () => {
  for (const cpu of [...readTopology().values()].flat())
    for (const [index, size] of ["32K", "32K", "512K", "16384K"].entries())
      for (const [file, text] of Object.entries({ size, level: `${Math.max(index, 1)}`, type: "Unified" }))
        files.set(`/sys/devices/system/cpu/cpu${cpu}/cache/index${index}/${file}`, text);
  mockPerf(
    { "l3-chase": [LINES, 0] },
    { first: `*l3-chase*" 4194304") rows ${LINES} 0; echo 0 1 ${LINES} 100 100;;` },
  );
  const { code, stdout } = await mlb(
    "doctor",
    "--traffic-event",
    "misses",
    "--full-event",
    "stalls",
    "--json",
  );
  expect(code).toBe(1);
  expect(JSON.parse(stdout).loads.slice(-2)).toMatchObject([
    { load: "l3-read", verdict: "ok", residency: { bytes: 2 ** 22 } },
    { load: "l3-chase", verdict: "too high", residency: { bytes: 2 ** 21 } },
  ]);
});

describe("with two threads in a core", () => {
  const CPUS = [...readTopology().values()][0];
  const pairUp = () => {
    for (const cpu of CPUS.slice(0, 2))
      files.set(`/sys/devices/system/cpu/cpu${cpu}/topology/thread_siblings_list`, CPUS.slice(0, 2).join());
  };
  /** Every CPU's clock counts the same, as the threads of a core do. */
  function clockPlatform(perCore?: true) {
    const path = join(scratchDirectory(), "clock.json");
    const clock = { name: "cpu-clock", type: 1, config: "0x0" };
    const constants = { inclinationPpm: 1, baselinePpm: 1 };
    writePlatformFile(path, {
      name: "clock",
      description: "Clock",
      trafficEvent: clock,
      fullEvent: { ...clock, perCore },
      constants,
    });
    return path;
  }
  const coresPerCpu = () =>
    new Set(
      CPUS.map(
        (cpu) =>
          files.get(`/sys/devices/system/cpu/cpu${cpu}/topology/thread_siblings_list`) ??
          readFileSync(`/sys/devices/system/cpu/cpu${cpu}/topology/thread_siblings_list`, "utf8"),
      ),
    ).size / CPUS.length;

  test("record counts the core once", async () => {
    pairUp();
    const out = join(scratchDirectory(), "trace.jsonl");
    const share = async (platform: string) => {
      const { code, stderr } = await mlb("record", "--platform", platform, "--out", out, "--duration", "1");
      expect(code, stderr).toBe(0);
      const [{ bufferFull, traffic }] = readTraceFile(out).intervals;
      return bufferFull / traffic;
    };
    expect(await share(clockPlatform(true))).toBeCloseTo(coresPerCpu(), 1);
    expect(await share(clockPlatform())).toBe(1);
  });

  test("calibrate counts the core once", async () => {
    pairUp();
    const flags = [
      "--cpus",
      CPUS.slice(0, 2).join(),
      "--repeats",
      "1",
      "--mebibytes",
      "1",
      "--seconds",
      "0.3",
    ];
    const out = join(scratchDirectory(), "box.json");
    const { stdout } = await mlb(
      "calibrate",
      "--platform",
      clockPlatform(true),
      ...flags,
      "--out",
      out,
      "--json",
    );
    expect(JSON.parse(stdout).points.map(({ level }) => level)).toEqual(
      Array(3).fill(expect.closeTo(coresPerCpu(), 1)),
    );
  });

  test("the command that mlb platforms prints gives metrics each CPU's core", async () => {
    const platform = clockPlatform(true);
    const [, command] = /^to count them +(.*)$/m.exec((await mlb("platforms", platform)).stdout);
    const cwd = scratchDirectory();
    execSync(`${command} -- sleep 0.3`, { cwd });
    const text = readFileSync(join(cwd, "stat.txt"), "utf8");
    expect((await metrics(text, "--platform", platform)).stderr).not.toContain("whole core");
    const oneCore = text.replace(/(?<=^# sibling threads : ).*/gm, "0-1023");
    const [[traffic, bufferFull]] = (await metrics(oneCore, "--platform", platform)).counts;
    expect(bufferFull / traffic).toBeCloseTo(1 / new Set(text.match(/CPU\d+/g)).size, 1);
  });
});
