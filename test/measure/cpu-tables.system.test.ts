// Holds each platform's CPUs to the newest kernel's tables, both ways: none too many, and none left out.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PLATFORMS } from "../../model/contention/platforms.js";
import { newestCpuTables } from "../support/newest-kernel.js";
import { tablesOf } from "./perf-tables.js";

const NEWEST = await newestCpuTables();
const source = (path: string) => readFileSync(join(NEWEST, path), "utf8");
const range = (first: number, last: number) =>
  Array.from({ length: last - first + 1 }, (_, at) => first + at);
const hex = (value: number) => value.toString(16).toUpperCase();

const AMD = PLATFORMS.filter(({ cpu }) => cpu.vendor === "AuthenticAMD");
const INTEL = PLATFORMS.filter(({ cpu }) => cpu.vendor === "GenuineIntel");
const ARM = PLATFORMS.filter(({ cpu }) => cpu.arch === "arm64");

/** Gives the table of events that perf takes for a CPU's id: the first whose pattern matches. */
function mapfile(arch: string) {
  const rows = source(`tools/perf/pmu-events/arch/${arch}/mapfile.csv`)
    .split("\n")
    .filter((row) => /^\w/.test(row))
    .map((row) => row.split(","))
    .map(([pattern, , table]) => [new RegExp(`^(${pattern.replaceAll("[:xdigit:]", "0-9A-F")})$`), table]);
  return (id: string) => rows.find(([pattern]) => pattern.test(id))?.[1];
}
const [x86Table, armTable] = ["x86", "arm64"].map(mapfile);

/** From the switch that sets X86_FEATURE_ZENn, whose outer cases are families and inner ones models. */
function zenGenerations() {
  const [block] = /Figure out Zen generations.*?^\t\}/ms.exec(source("arch/x86/kernel/cpu/amd.c"));
  const families = [...block.matchAll(/^\tcase (0x\w+):(.*?)^\t\tbreak;/gms)];
  const generations = families.flatMap(([, family, body]) =>
    [...body.matchAll(/((?:\t\tcase .*:\n)+).*X86_FEATURE_ZEN(\d+)/g)].map(([, labels, generation]) => {
      const models = [...labels.matchAll(/case (\w+)(?: \.\.\. (\w+))?:/g)].flatMap(
        ([, first, last = first]) => range(Number(first), Number(last)),
      );
      return { name: `zen${generation}`, family: Number(family), models };
    }),
  );
  expect(generations).toHaveLength(block.match(/X86_FEATURE_ZEN/g).length);
  return generations;
}

test("every platform is held to a table", () => {
  expect(AMD.length + INTEL.length + ARM.length).toBe(PLATFORMS.length);
});

test.each(AMD)(
  "$name has the models that amd.c gives its generation",
  ({ name, cpu: { family, models } }) => {
    expect(zenGenerations().filter((each) => each.name === name)).toEqual([{ name, family, models }]);
  },
);

/** A family's last pattern in mapfile.csv takes whatever is left, so it claims these for the next generation. */
const LEFT_OVER = { zen3: range(0x30, 0x3f), zen5: range(0xd0, 0xd7) };

test.each(AMD)("mapfile.csv agrees on $name, but for what it has left over", ({ name, cpu }) => {
  const tableOf = (model: number) => x86Table(`AuthenticAMD-${cpu.family}-${hex(model)}`);
  expect(cpu.models.filter((model) => tableOf(model) !== tablesOf(name)[0])).toEqual(LEFT_OVER[name] ?? []);
});

/** Where intel-family.h does not call a platform's models as it is. */
const INTEL_NAMES = {
  "i7-2600": ["SANDYBRIDGE"],
  "e5-2690": ["SANDYBRIDGE_X"],
  "sandybridge-ep": ["SANDYBRIDGE_X"],
  "icelake-x": ["ICELAKE_X", "ICELAKE_D"],
  sapphirerapids: ["SAPPHIRERAPIDS_X"],
  emeraldrapids: ["EMERALDRAPIDS_X"],
  graniterapids: ["GRANITERAPIDS_X", "GRANITERAPIDS_D"],
};
const asMacro = (name: string) => name.toUpperCase().replace("-", "_");

test.each(INTEL)(
  "$name has the models of intel-family.h, and of its tables in mapfile.csv",
  ({ name, cpu }) => {
    const header = source("arch/x86/include/asm/intel-family.h");
    const defined = (INTEL_NAMES[name] ?? [asMacro(name)]).map((macro) =>
      new RegExp(String.raw`#define INTEL_${macro}\s+IFM\((\d+), (\w+)\)`).exec(header).slice(1).map(Number),
    );
    expect(cpu.models.map((model) => [cpu.family, model])).toEqual(defined);

    const tablesFor = (model: number) => {
      const id = `GenuineIntel-${cpu.family}-${hex(model)}`;
      return range(0, 15).map((stepping) => x86Table(`${id}-${hex(stepping)}`) ?? x86Table(id));
    };
    expect([...new Set(cpu.models.flatMap(tablesFor))]).toEqual(tablesOf(name));
    const isListed = (model: number) => tablesFor(model).some((table) => tablesOf(name).includes(table));
    expect(cpu.models).toEqual(range(0, 0xff).filter(isListed));
  },
);

test.each(ARM)("$name has the part of cputype.h, and those of its table in mapfile.csv", ({ name, cpu }) => {
  const header = source("arch/arm64/include/asm/cputype.h");
  const defined = (macro: string) => Number(new RegExp(String.raw`#define ${macro}\s+(\w+)`).exec(header)[1]);
  expect(cpu).toMatchObject({
    implementer: defined("ARM_CPU_IMP_ARM"),
    parts: [defined(`ARM_CPU_PART_${asMacro(name)}`)],
  });

  const [table] = tablesOf(name);
  const idOf = (part: number) =>
    `0x${(cpu.implementer * 2 ** 24 + 0xf0000 + part * 16).toString(16).padStart(16, "0")}`;
  const sharing = ARM.filter((other) => tablesOf(other.name)[0] === table);
  expect(sharing.flatMap((other) => other.cpu.parts)).toEqual(
    range(0, 0xfff).filter((part) => armTable(idOf(part)) === table),
  );
});
