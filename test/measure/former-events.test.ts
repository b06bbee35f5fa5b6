import { join } from "node:path";
import { expect, test } from "vitest";
import { PLATFORMS } from "../../model/contention/platforms.js";
import { mlb } from "../support/cli.js";
import { scratchDirectory, scratchFile } from "../support/scratch.js";
import { START, sample } from "./script.js";
import { metrics, readTraceFile, STORED_PLATFORM } from "./support.js";

const LEAVES_OUT = "OCR.READS_TO_CORE.DRAM leaves out non-temporal writes and prefetches into L3";
const L1_FILLS = "ls_any_fills_from_sys.dram_io_all";
const L1_LEAVES_OUT = `${L1_FILLS} leaves out non-temporal writes and prefetches into L2`;
const stat = (...events: string[]) =>
  events.map((event, at) => `${10 ** (at + 1)};;${event};1000000000;100.00;;\n`).join("");

test.each([
  ["ocr.reads_to_core.dram", []],
  ["ocr.reads_to_core.dram", ["--platform", "graniterapids"]],
  ["r1b7/config1=0x73c000477/", ["--platform", "icelake-x"]],
  ["r12a/config1=0x73c004477/", ["--platform", "sapphirerapids"]],
  ["r1b7/config1=0x73c000477/", ["--platform", STORED_PLATFORM]],
])("metrics still reads %s with %j, and says what it leaves out", async (event, flags) => {
  const { intervals, stderr } = await metrics(stat(event, "cache-misses"), ...flags);
  expect(intervals[0].traffic).toBe(10);
  expect(stderr).toContain(LEAVES_OUT);
});

test.each([
  [100, ["r1b7/config1=0x73c000477/", "r1b7/config1=0x7bc002ff7/"], ["--platform", "icelake-x"]],
  [1110, ["ocr.reads_to_core.dram", "ocr.streaming_wr.l3_miss", "ocr.hwpf_l3.l3_miss"], []],
  [110, ["ls_any_fills_from_sys.mem_io_local", "ls_any_fills_from_sys.mem_io_remote"], []],
  [110, ["l2_fill_rsp_src.dram_io_near", "l2_fill_rsp_src.dram_io_far"], []],
  [100, ["r4844", "r100004865"], ["--platform", "zen5"]],
  [100, ["r4865", "cpu/event=0x165,umask=0x48/"], ["--platform", "zen5"]],
  [10, [L1_FILLS], ["--platform", "zen4"]],
  [10, [L1_FILLS], []],
])(
  "metrics finds a traffic of %d in %j, the joined counter or all its parts",
  async (traffic, events, flags) => {
    const { intervals, stderr } = await metrics(stat(...events), ...flags);
    expect(intervals[0].traffic).toBe(traffic);
    expect(stderr).not.toContain("leaves out");
  },
);

test.each([L1_FILLS, "r4844"])(
  "metrics still reads %s for zen5, and says what it leaves out",
  async (event) => {
    const { intervals, stderr } = await metrics(stat(event, "cache-misses"), "--platform", "zen5");
    expect(intervals[0].traffic).toBe(10);
    expect(stderr).toContain(L1_LEAVES_OUT);
  },
);

/** Zen 5's events, with made-up constants. */
function calibratedZen5() {
  const platform = PLATFORMS.find(({ name }) => name === "zen5");
  const constants = { inclinationPpm: 1, baselinePpm: 1 };
  return scratchFile("box.json", JSON.stringify({ mlbPlatform: 1, ...platform, constants }));
}

test.each([
  ["ocr.reads_to_core.dram", () => [], LEAVES_OUT],
  ["r4844", () => ["--platform", calibratedZen5()], L1_LEAVES_OUT],
])("an import still finds the former event %s", async (event, flags, warning) => {
  const text = START + sample("a", 10, 0, 1, 70).replace("page-faults", event);
  const out = join(scratchDirectory(), "trace.jsonl");
  const { stderr } = await mlb(
    "record",
    "--from",
    scratchFile("script.txt", text),
    "--out",
    out,
    "--full-event",
    "cs",
    ...flags(),
  );
  expect(readTraceFile(out).intervals[0].traffic).toBe(70);
  expect(stderr).toContain(warning);
});
