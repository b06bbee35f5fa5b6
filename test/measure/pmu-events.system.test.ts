// Holds each platform's events to the tables that perf is built from.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { run } from "../../host/run.js";
import { parseEventCode } from "../../measure/calibrate/event-code.js";
import { perfSpelling } from "../../measure/event-name.js";
import { FORMER_EVENTS, type PerfEvent, partsOf } from "../../model/contention/events.js";
import { type CpuMatch, PLATFORMS } from "../../model/contention/platforms.js";
import { newestCpuTables } from "../support/newest-kernel.js";
import { tablesOf } from "./perf-tables.js";

const hex = (value: number | bigint) => `0x${value.toString(16)}`;

function eventsIn(directory: string) {
  const files = readdirSync(directory).filter((file) => file.endsWith(".json"));
  return files.flatMap((file) => JSON.parse(readFileSync(join(directory, file), "utf8")));
}

const NEWEST = await newestCpuTables();
const architectureOf = ({ arch }: CpuMatch) => join(NEWEST, "tools/perf/pmu-events/arch", arch);

/** Granite Rapids' table has no such events, so their masks are those of its forerunner. */
const UNLISTED = { graniterapids: ["OCR.STREAMING_WR.L3_MISS", "OCR.HWPF_L3.L3_MISS"] };

function eventOf(architecture: string, table: string, name: string) {
  const listed = eventsIn(join(architecture, table)).find(
    (event) => (event.EventName ?? event.ArchStdEvent) === name,
  );
  if (UNLISTED[table]?.includes(name)) {
    expect(listed).toBeUndefined();
    return eventOf(architecture, "sapphirerapids", name);
  }
  expect(listed, `${table}: ${name}`).toBeDefined();
  return {
    ...(listed.ArchStdEvent && eventsIn(architecture).find(({ EventName }) => EventName === name)),
    ...listed,
  };
}

const field = (event: object, key: string) => BigInt(event[key]?.split(",")[0] ?? 0);
const union = (values: bigint[]) => values.reduce((all, value) => all | value);

function codeOf(architecture: string, table: string, event: PerfEvent) {
  const parts = partsOf(event).map((name) => eventOf(architecture, table, name));
  expect(new Set(parts.map(({ EventCode }) => EventCode)).size, "only one event's masks can be joined").toBe(
    1,
  );
  for (const part of parts) expect(part.Errata).toBeUndefined();
  const shifts = Object.entries({ UMask: 8n, EdgeDetect: 18n, Invert: 23n, CounterMask: 24n });
  // AMD's driver puts bits 8 to 11 of an event's number at bit 32.
  const bits = (part: object) => [
    field(part, "EventCode") & (table.startsWith("amd") ? 0xffn : 0xffffn),
    table.startsWith("amd") ? (field(part, "EventCode") >> 8n) << 32n : 0n,
    ...shifts.map(([key, shift]) => field(part, key) << shift),
  ];
  return {
    config: hex(union(parts.flatMap(bits))),
    config1: hex(union(parts.map((part) => field(part, "MSRValue")))),
  };
}

describe.each(PLATFORMS)("in the newest Linux, $name", ({ name, cpu, trafficEvent, fullEvent }) => {
  test("has these events", () => {
    const architecture = architectureOf(cpu);
    for (const table of tablesOf(name)) {
      for (const event of [trafficEvent, fullEvent]) {
        const { config, config1 = "0x0" } = event;
        expect({ config, config1 }, `${table}: ${event.name}`).toEqual(codeOf(architecture, table, event));
      }
    }
  });

  test("counts a full buffer for the core if its description says so, or perf's metrics halve it", () => {
    const architecture = architectureOf(cpu);
    for (const table of tablesOf(name)) {
      const { BriefDescription, PublicDescription } = eventOf(architecture, table, fullEvent.name);
      const isSaid = /entries for (the )?core|for both threads/.test(
        `${BriefDescription} ${PublicDescription}`,
      );
      const isHalved = eventsIn(join(architecture, table)).some(({ MetricExpr }) =>
        MetricExpr?.includes(`${fullEvent.name} / 2 if #SMT_on`),
      );
      expect(fullEvent.perCore ?? false, table).toBe(isSaid || isHalved);
    }
  });
});

test.each([
  ["icelake-x", "icl"],
  ["sapphirerapids", "glc"],
  ["emeraldrapids", "glc"],
  ["graniterapids", "rwc"],
])("the joined mask of %s is one that the kernel takes, and matches only misses in L3", (name, core) => {
  const { cpu, trafficEvent } = PLATFORMS.find((platform) => platform.name === name);
  const [config, mask] = [trafficEvent.config, trafficEvent.config1].map(BigInt);
  const driver = readFileSync(join(NEWEST, "arch/x86/events/intel/core.c"), "utf8");
  const [, code, valid] = new RegExp(
    String.raw`intel_${core}_extra_regs\[\].*\n.*\((\w+), MSR_OFFCORE_RSP_0, (\w+)ull`,
  ).exec(driver);
  expect([config, mask & ~BigInt(valid)]).toEqual([BigInt(code), 0n]);
  // The low 16 bits are the requests, and the rest the responses.
  const miss = eventOf(architectureOf(cpu), tablesOf(name)[0], "OCR.DEMAND_DATA_RD.L3_MISS");
  expect((mask & ~field(miss, "MSRValue")) >> 16n).toBe(0n);
});

test("each former event is the table's", () => {
  for (const { former, current } of FORMER_EVENTS) {
    const { name, cpu } = PLATFORMS.find(({ trafficEvent }) => trafficEvent === current);
    const { config, config1 = "0x0" } = former;
    expect({ config, config1 }).toEqual(codeOf(architectureOf(cpu), tablesOf(name)[0], former));
    if (cpu.vendor === "GenuineIntel") expect(partsOf(current)).toContain(former.name);
  }
});

test("AMD's driver takes an event's number in two parts", () => {
  expect(readFileSync(join(NEWEST, "arch/x86/events/amd/core.c"), "utf8")).toMatch(
    /PMU_FORMAT_ATTR\(event,\s+"config:0-7,32-35"\)/,
  );
});

test("every Zen whose table has L2's fills counts those", () => {
  for (const { name, cpu, trafficEvent } of PLATFORMS.filter(({ name }) => name.startsWith("zen"))) {
    const isFill = (event = "") => event.startsWith("l2_fill_rsp_src.");
    const listed = eventsIn(join(architectureOf(cpu), tablesOf(name)[0]));
    expect(isFill(trafficEvent.name), name).toBe(listed.some(({ EventName }) => isFill(EventName)));
  }
});

test("the installed perf turns each event's spelling into its code", async () => {
  for (const event of new Set(
    PLATFORMS.flatMap(({ trafficEvent, fullEvent }) => [trafficEvent, fullEvent]),
  )) {
    const { stderr } = await run("perf", ["stat", "-vv", "-e", perfSpelling(event), "true"]);
    expect(parseEventCode(stderr)).toEqual({
      type: event.type,
      config: event.config,
      config1: event.config1,
    });
  }
});
