import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { detectPlatform, identifyCpu } from "../../../formats/platform/detect.js";
import { asDescription, checkPlatform, writePlatformFile } from "../../../formats/platform/file.js";
import { resolvePlatform } from "../../../formats/platform/resolve.js";
import { oneForEachCore, readTopology } from "../../../host/machine/topology.js";
import { chooseCounters } from "../../../measure/choose-counters.js";
import { InputError } from "../../../model/basics/errors.js";
import { PLATFORMS, paramsOf } from "../../../model/contention/platforms.js";
import { damaged, jsonLines, STORED_PLATFORM } from "../../measure/support.js";
import { mlb } from "../../support/cli.js";
import { applied } from "../../support/generate.js";
import { scratchDirectory, scratchFile } from "../../support/scratch.js";
import { toyTree } from "../../support/toy-tree.js";

const [I7] = PLATFORMS;
const fileText = (changes = {}) => JSON.stringify({ mlbPlatform: 2, ...I7, ...changes }, undefined, 2);
const x86 = (vendor: string, family: number, model: number, brand: string) =>
  identifyCpu(
    `processor\t: 0\nvendor_id\t: ${vendor}\ncpu family\t: ${family}\nmodel\t\t: ${model}\nmodel name\t: ${brand}\n`,
  );

test("only the paper's two machines have constants, and the others ask for calibration", () => {
  expect(PLATFORMS.filter(({ constants }) => constants).map(({ name }) => name)).toEqual([
    "i7-2600",
    "e5-2690",
  ]);
  for (const platform of PLATFORMS.slice(2)) expect(() => paramsOf(platform)).toThrow(/run mlb calibrate/);
});

test("mlb platforms lists them, and marks stand-ins", async () => {
  expect((await mlb("platforms")).stdout).toMatch(/zen4 .*uncalibrated +ls_alloc_mab_count \(a stand-in\)/);
  expect(jsonLines((await mlb("platforms", "--json")).stdout)).toMatchObject(PLATFORMS);
  expect((await mlb("platforms", "I7-2600")).stdout).toContain("-e r1b7/config1=0x3004003f7/,r1b2");
  expect(await mlb("platforms", "z80")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("no such platform or file"),
  });
});

test.each([
  ["i7-2600", x86("GenuineIntel", 6, 42, "Intel(R) Core(TM) i7-2600 CPU @ 3.40GHz")],
  ["sandybridge", x86("GenuineIntel", 6, 42, "Intel(R) Core(TM) i5-2500 CPU @ 3.30GHz")],
  ["e5-2690", x86("GenuineIntel", 6, 45, "Intel(R) Xeon(R) CPU E5-2690 0 @ 2.90GHz")],
  ["haswell-x", x86("GenuineIntel", 6, 63, "Intel(R) Xeon(R) CPU E5-2690 v3 @ 2.60GHz")],
  ["zen4", x86("AuthenticAMD", 25, 17, "AMD EPYC 9654")],
  ["neoverse-v2", identifyCpu("processor\t: 0\nCPU implementer\t: 0x41\nCPU part\t: 0xd4f\n")],
  ["zen3", x86("AuthenticAMD", 25, 1, "AMD EPYC 7763")],
  [
    "zen3",
    identifyCpu(readFileSync(new URL("../../fixtures/faults/epyc-7a53.cpuinfo", import.meta.url), "utf8")),
  ],
  ["zen5", x86("AuthenticAMD", 26, 0xd7, "AMD Eng Sample")],
  ["zen6", x86("AuthenticAMD", 26, 0xd8, "AMD Eng Sample")],
  ["zen2", x86("AuthenticAMD", 23, 49, "AMD EPYC 7742")],
  ["graniterapids", x86("GenuineIntel", 6, 173, "Intel(R) Xeon(R) 6980P")],
  [undefined, x86("AuthenticAMD", 23, 1, "AMD EPYC 7601")],
  [undefined, x86("AuthenticAMD", 6, 42, "i7-2600")],
  [undefined, identifyCpu("")],
])("the platform %s is picked for %j", (name, cpu) => {
  expect(detectPlatform(cpu)?.name).toBe(name);
});

test.each([
  ["zen3", "\tcase 0x0 ... 0xf:\n\tcase 0x20 ... 0x5f:\n\t\treturn true;"],
  ["zen5", "= 0x100004865ULL,"],
])("the kernel's C for %s has %j", async (name, code) => {
  const tree = await applied(toyTree(), "--platform", name);
  expect(readFileSync(join(tree, "kernel/events/sched_mlb.c"), "utf8")).toContain(code);
});

test("a platform's event codes are not used on another CPU", () => {
  const cpu = x86("AuthenticAMD", 23, 1, "AMD EPYC 7601");
  expect(() => chooseCounters({ platform: I7 }, false, cpu)).toThrow(/is for another CPU/);
  expect(() => chooseCounters({}, false, cpu)).toThrow(/no platform is known/);
  expect(
    chooseCounters({ platform: I7, trafficEvent: "faults", fullEvent: "cs" }, false, cpu).full[0].spelling,
  ).toBe("cs");
  expect(() => chooseCounters({ trafficEvent: "faults,cs", fullEvent: "cs" }, false, cpu)).toThrow(
    /one perf event/,
  );
});

test("memory domains are the nodes that have CPUs which are online and not isolated", () => {
  const system = scratchDirectory();
  const write = (files: Record<string, string>) => {
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(join(system, path)), { recursive: true });
      writeFileSync(join(system, path), `${text}\n`);
    }
  };
  write({ "cpu/online": "0-2,4-5", "cpu/isolated": "5", "cpu/cpu2/topology/thread_siblings_list": "0,2" });
  expect([...readTopology(system)]).toEqual([[0, [0, 1, 2, 4]]]);
  expect(oneForEachCore([0, 1, 2], system)).toEqual([0, 1]);
  write({
    "node/online": "0-2",
    "node/node0/cpulist": "0-3",
    "node/node1/cpulist": "",
    "node/node2/cpulist": "4-7",
  });
  expect([...readTopology(system)]).toEqual([
    [0, [0, 1, 2]],
    [2, [4]],
  ]);
});

describe("a platform file", () => {
  test("holds any built-in platform", async () => {
    const path = scratchFile("platform.json", "");
    for (const platform of PLATFORMS) {
      writePlatformFile(path, platform);
      expect(await resolvePlatform(path)).toEqual(platform);
      expect(JSON.parse(readFileSync(path, "utf8")).mlbPlatform).toBe(platform.fullEvent.perCore ? 2 : 1);
    }
  });

  test("of the first release builds in its own events, summed over threads, and is written back the same", async () => {
    const tree = await applied(toyTree(), "--platform", STORED_PLATFORM);
    const events = readFileSync(join(tree, "kernel/events/sched_mlb.c"), "utf8");
    expect(events).toContain("0x73c000477ULL");
    expect(events).not.toContain("per_core");
    const path = scratchFile("platform.json", "");
    writePlatformFile(path, await resolvePlatform(STORED_PLATFORM));
    expect(readFileSync(path, "utf8")).toBe(readFileSync(STORED_PLATFORM, "utf8"));
  });

  test("reads the same in UTF-16, with CRLF and blank lines, and gzipped", async () => {
    const text = `\ufeff\r\n${fileText().replaceAll("\n", "\r\n\r\n")}`;
    expect(await resolvePlatform(scratchFile("p.json.gz", gzipSync(Buffer.from(text, "utf16le"))))).toEqual(
      I7,
    );
  });

  const hostile = [
    'a"b',
    "a\\",
    "a */ b",
    "a\nSigned-off-by b",
    "$(shell id)",
    "a??/",
    "%n",
    "a --- b",
    "a\x1b[2J",
    "é",
    "",
    "a".repeat(97),
  ];
  test.each([
    ...hostile.flatMap((text) => [
      ["name", { name: text }],
      ["description", { description: text }],
      ["fullEvent.name", { fullEvent: { ...I7.fullEvent, name: text } }],
    ]),
    ["fullEvent.config", { fullEvent: { ...I7.fullEvent, config: "0x1; panic()" } }],
    ["fullEvent.config1", { fullEvent: { ...I7.fullEvent, config1: `0x${"1".repeat(17)}` } }],
    ["cpu.models", { cpu: { ...I7.cpu, models: [1, 1] } }],
    ["constants.inclinationPpm", { constants: { inclinationPpm: 0.77, baselinePpm: 1 } }],
    ["the file", { constans: {} }],
    ["mlbPlatform: the file is version 3, and this mlb reads up to version 2", { mlbPlatform: 3, more: 1 }],
  ])("is refused for its %s: %j", async (field, changes) => {
    const path = scratchFile("p.json", fileText(changes));
    await expect(resolvePlatform(path)).rejects.toThrow(`${path}: ${field}`);
  });

  test("can be described by any CPU's name", () => {
    expect(asDescription("Intel(R) Xeon(R) CPU  E5-2690 0 @ 2.90GHz")).toBe(
      "Intel Xeon CPU E5-2690 0 @ 2.90GHz",
    );
    fc.assert(
      fc.property(fc.string({ maxLength: 100 }), (text) =>
        checkPlatform({ ...I7, description: asDescription(text) }),
      ),
    );
  });

  test("that is damaged is read or refused", async () => {
    const path = scratchFile("p.json", "");
    await fc.assert(
      fc.asyncProperty(damaged(fileText()), async (text) => {
        writeFileSync(path, text);
        await resolvePlatform(path).then(checkPlatform, (error) => expect(error).toBeInstanceOf(InputError));
      }),
      { numRuns: 120 },
    );
  });
});
