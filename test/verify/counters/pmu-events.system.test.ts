// Holds each platform's events to the tables that perf is built from.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { run } from "../../../host/run.js";
import { type CpuMatch, PLATFORMS } from "../../../model/contention/platforms.js";
import { parseEventCode } from "../../../verify/counters/calibrate/event-code.js";
import { perfSpelling } from "../../../verify/counters/event-name.js";
import { debianTree } from "../../support/kernel-trees.js";

const hex = (value: number | bigint) => `0x${value.toString(16)}`;

function eventsIn(directory: string) {
  const files = readdirSync(directory).filter((file) => file.endsWith(".json"));
  return files.flatMap((file) => JSON.parse(readFileSync(join(directory, file), "utf8")));
}

/** The CPUs as mapfile.csv names them, with every stepping that has a table. */
function idsOf(cpu: CpuMatch) {
  if (cpu.arch === "arm64")
    return cpu.parts.map((part) => `0x00000000${cpu.implementer.toString(16)}0f${part.toString(16)}0`);
  return cpu.models.flatMap((model) => {
    const id = `${cpu.vendor}-${cpu.family}-${model.toString(16).toUpperCase()}`;
    return model === 0x55 && cpu.family === 6 ? [`${id}-4`, `${id}-7`] : [id];
  });
}

function tableFor(id: string, architecture: string) {
  const rows = readFileSync(join(architecture, "mapfile.csv"), "utf8")
    .split("\n")
    .filter((row) => /^\w/.test(row))
    .map((row) => row.split(","));
  return rows.find(([pattern]) =>
    new RegExp(`^(${pattern.replaceAll("[:xdigit:]", "0-9A-F")})$`).test(id),
  )[2];
}

test.each(PLATFORMS)(
  "the events of $name are those of Linux 6.12",
  async ({ cpu, trafficEvent, fullEvent }) => {
    const architecture = join(await debianTree("6.12"), "tools/perf/pmu-events/arch", cpu.arch);
    for (const table of new Set(idsOf(cpu).map((id) => tableFor(id, architecture)))) {
      const events = eventsIn(join(architecture, table));
      for (const { name, config, config1 } of [trafficEvent, fullEvent]) {
        const listed = events.find((event) => (event.EventName ?? event.ArchStdEvent) === name);
        const event = listed.ArchStdEvent
          ? eventsIn(architecture).find(({ EventName }) => EventName === name)
          : listed;
        const field = (key: string) => BigInt(event[key]?.split(",")[0] ?? 0);
        const code =
          field("EventCode") |
          (field("UMask") << 8n) |
          (field("EdgeDetect") << 18n) |
          (field("Invert") << 23n) |
          (field("CounterMask") << 24n);
        expect({ config, config1: config1 ?? "0x0" }, `${table}: ${name}`).toEqual({
          config: hex(code),
          config1: hex(field("MSRValue")),
        });
      }
    }
  },
);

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
