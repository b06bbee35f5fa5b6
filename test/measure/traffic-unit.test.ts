import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageFile } from "../../host/package-files.js";
import { chooseCounters } from "../../measure/choose-counters.js";
import { perfSpelling } from "../../measure/event-name.js";
import { readCounts } from "../../measure/read-counts.js";
import { PLATFORMS } from "../../model/contention/platforms.js";
import { mlb } from "../support/cli.js";
import { scratchDirectory, scratchFile } from "../support/scratch.js";
import { imported, START } from "./script.js";
import { metrics } from "./support.js";

const UNKNOWN = /the unit of .* is unknown.*--traffic-bytes/;
const row = (event: string, unit = "", count = 6400) => `1.000000000;${count};${unit};${event};9;100.00\n`;
const traffic = (...events: string[]) => events.flatMap((event) => ["--traffic-event", event]);
const bytes = (...sizes: string[]) => sizes.flatMap((size) => ["--traffic-bytes", size]);

/** The bytes that one count was taken for, added up over the events. */
async function read(text: string, ...flags: string[]) {
  const { intervals, stderr } = await metrics(text, ...flags);
  return { each: intervals[0].bytesPerSecond / 6400, stderr };
}

test("20 GB in 2 s is 10,000 MB/s", async () => {
  const file = packageFile("test", "fixtures", "faults", "counts-bytes.txt");
  const { stdout, stderr } = await mlb("metrics", file, ...traffic("cmem_wr_total_bytes"));
  expect(stdout).toMatch(/312,500,000 +10000\.0\n/);
  expect(stdout).toContain("cmem_wr_total_bytes (1 byte a count), in cache lines: 312,500,000 in all");
  expect(stderr).not.toContain("warning");
});

test.each([
  ["nvidia_nvlink_c2c0_pmu_0/rd_bytes_loc/", "", 1],
  ["ddr/Total.Bytes,port=1/", "", 1],
  ["nvidia_scf_pmu_0/cmem_rd_data/", "", 32],
  ["local_socket_inf0_inbound_data_beats_ccm3", "", 32],
  ["local_processor_read_data_beats_cs0", "", 64],
  ["hisi_sccl1_hha2/rd_ddr_128b/", "", 128],
  ["cache-misses:u", "", 64],
  ["LLC-load-misses", "", 64],
  ["amd_umc_0/umc_cas_cmd.rd/", "", 64],
  ["reads", "Bytes", 1],
  ["reads", "KiB", 1024],
  ["reads", "kB", 1000],
  ["reads", "GiB", 2 ** 30],
  ["meson_ddr_bw/total_rw_bytes/", "MB", 1e6],
])("%s in %j needs no flag", async (event, unit, size) => {
  const { each, stderr } = await read(row(event, unit), ...traffic(event));
  expect(each).toBe(size);
  expect(stderr).not.toMatch(UNKNOWN);
});

test.each(PLATFORMS)("$name's event counts lines, by name and by code", async ({ name, trafficEvent }) => {
  const code = perfSpelling(trafficEvent);
  for (const [event, ...flags] of [[trafficEvent.name], [code, "--platform", name]]) {
    const { each, stderr } = await read(row(event), ...traffic(event), ...flags);
    expect([each, UNKNOWN.test(stderr)]).toEqual([64, false]);
  }
});

test.each(["ddr/reads/", "r4844", "unc_iio_payload_bytes_in.mem_read.part0", "reads_64_bytes", "rd_kbytes"])(
  "%s is of unknown unit, until the flag gives it",
  async (event) => {
    expect(await read(row(event), ...traffic(event))).toEqual({
      each: 64,
      stderr: expect.stringMatching(UNKNOWN),
    });
    for (const flag of ["16", `${event}=16`]) {
      const { each, stderr } = await read(row(event), ...traffic(event), ...bytes(flag));
      expect([each, /warning/.test(stderr)]).toEqual([16, false]);
    }
  },
);

const EVENTS = ["cmem_rd_data", "cmem_wr_total_bytes", "cache-misses", "a", "ddr/event=0x1/"];
const ROWS = EVENTS.map((event) => row(event)).join("") + row("scaled", "KiB");

test.each([
  [["cmem_rd_data", "cmem_wr_total_bytes"], [], 33, undefined],
  [["cmem_wr_total_bytes", "a"], ["8"], 9, undefined],
  [["a", "ddr/event=0x1/"], ["8", "ddr/event=0x1/=0.5"], 8.5, undefined],
  [["a", "scaled"], ["8"], 1032, undefined],
  [["cache-misses"], ["128"], 128, undefined],
  [["a", "cmem_rd_data"], [], 96, "--traffic-bytes a=N"],
  [["cmem_rd_data", "cmem_wr_total_bytes"], ["8"], 33, "--traffic-bytes 8 is not used"],
  [["scaled"], ["8"], 1024, "does not apply to scaled"],
])("%j with the sizes %j is %d bytes", async (events, sizes, total, warning) => {
  const { each, stderr } = await read(ROWS, ...traffic(...events), ...bytes(...sizes));
  expect(each).toBe(total);
  expect(stderr.match(/warning: .*/g) ?? []).toEqual(warning ? [expect.stringContaining(warning)] : []);
});

test.each(["0", "-1", "a=", "=8", "32B", "1e99", "9999999999", "b=8"])(
  "the size %j is refused",
  async (size) => {
    expect(await metrics(ROWS, ...traffic("a"), ...bytes(size))).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("--traffic-bytes"),
    });
  },
);

test("the level is for a line of traffic, and a counter of bytes can still be seen to wrap", async () => {
  const flags = [...traffic("rd_bytes"), "--full-event", "full_bytes"];
  const { intervals } = await metrics(row("rd_bytes") + row("full_bytes", "", 50), ...flags);
  expect(intervals).toMatchObject([{ traffic: 100, bufferFull: 50, levelPpm: 500_000 }]);
  expect((await metrics(row("rd_bytes", "", 2 ** 48 - 5), ...traffic("rd_bytes"))).stderr).toContain(
    "wrapped",
  );
});

test("a platform's constants are said not to suit another unit", async () => {
  const { stderr } = await read(row(PLATFORMS[0].trafficEvent.name), "--platform", "i7-2600", ...bytes("32"));
  expect(stderr).toContain("the constants of i7-2600 take each count");
});

test("an import converts each event, and loses no part of a line", async () => {
  const samples = Array.from({ length: 64 }, (_, at) =>
    ["10 rd_bytes", "1 beats"].map((count) => `x 7 [000] 10000000.${500_000 + at}: ${count}:\n`).join(""),
  );
  const [text, events] = [START + samples.join(""), traffic("rd_bytes", "beats")];
  const { header, intervals, stderr } = await imported(text, ...events, ...bytes("32"));
  expect(intervals).toMatchObject([{ traffic: 42, tasks: [{ traffic: 42 }] }]);
  expect(header.note).toContain("rd_bytes (1 byte a count) + beats (32 bytes a count)");
  expect(stderr).not.toMatch(UNKNOWN);
  expect((await imported(text, ...events)).stderr).toMatch(UNKNOWN);
});

test("calibration reads its counts in lines", async () => {
  const file = scratchFile("stat.csv", row("rd_bytes") + row("beats") + row("full"));
  const request = { trafficEvent: ["rd_bytes", "beats"], fullEvent: "full" };
  const doubts = new Set<string>();
  const counts = (more = {}) =>
    readCounts(file, chooseCounters({ ...request, ...more }), new Set(), undefined, doubts);
  expect(await counts({ trafficBytes: { "": 32 } })).toEqual({ traffic: 3300, bufferFull: 6400 });
  expect([...doubts]).toEqual([]);
  expect(await counts()).toEqual({ traffic: 6500, bufferFull: 6400 });
  expect([...doubts]).toEqual([expect.stringMatching(UNKNOWN)]);
});

test("a platform file cannot hold another unit, since the kernel would not know it", async () => {
  const out = join(scratchDirectory(), "box.json");
  const { code, stderr } = await mlb(
    "calibrate",
    ...traffic("a"),
    "--full-event",
    "b",
    ...bytes("32"),
    "--out",
    out,
  );
  expect([code, existsSync(out)]).toEqual([2, false]);
  expect(stderr).toContain("cannot hold a (32 bytes a count)");
});
