import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { perfFailure } from "../../measure/run-perf.js";
import { interleaved, RANK_PREFIXES, STAT_LAYOUTS, script } from "../measure/layouts.js";
import { metrics, SOFTWARE_EVENTS } from "../measure/support.js";
import { mlb } from "../support/cli.js";
import { repl } from "../support/repl.js";
import { scratchDirectory, scratchFile } from "../support/scratch.js";

async function record(path: string) {
  const out = join(scratchDirectory(), "trace.jsonl");
  const result = await mlb("record", "--from", path, "--out", out, ...SOFTWARE_EVENTS);
  expect(existsSync(out)).toBe(false);
  return result;
}

const READERS = {
  metrics: (path: string) => mlb("metrics", path),
  record,
  calibrate: (path: string) => mlb("calibrate", "--points", path),
  replay: (path: string) => mlb("replay", path),
  verify: (path: string) => mlb("verify", "--backend", "native", path),
  repl: (path: string) => repl(`load(${JSON.stringify(path)})\n`),
};

const IS_SCRIPT = /is the output of perf script; read it with mlb record --from /;
const PARANOID =
  "Error:\nAccess to performance monitoring and observability operations is limited.\nperf_event_paranoid setting is 4:\n";

/** Each with the readers that it is right for, if any. */
const FILES: [string, string, RegExp, string?][] = [
  [
    "perf script with call chains",
    "solver  4100 [001]   100.000100:     250000 cycles: \n\t             7a0 main (/opt/solver)\n\n" +
      "solver  4100 [001]   100.010100:     250000 cycles: \n\t             912 main (/opt/solver)\n\n",
    IS_SCRIPT,
    "record",
  ],
  [
    "perf script --ns of one task",
    "  solver  4100 100.000100000:  250000 cache-misses:  7a0 main (/a)\n",
    IS_SCRIPT,
    "record",
  ],
  ["perf script without times", "  solver     250000 cache-misses: \n", IS_SCRIPT, "record"],
  ["perf script in a log", interleaved(RANK_PREFIXES.journald, script(1)), IS_SCRIPT, "record"],
  ...Object.entries(STAT_LAYOUTS).map(([name, print]): [string, string, RegExp, string] => [
    `perf stat's ${name}`,
    print(5),
    /is the output of perf stat; read it with mlb metrics /,
    "metrics",
  ]),
  [
    "perf report",
    "# Total Lost Samples: 0\n#\n# Samples: 4K of event 'cache-misses'\n# Overhead  Command  Symbol\n  61.20%  solver  [.] main\n",
    /:1: is the output of perf report.*mlb metrics.*mlb record --from/,
  ],
  ["rows of perf report", "    61.20%  solver   solver   [.] main\n", /is the output of perf report/],
  [
    "perf.data",
    "PERFILE2h\0\0\0\0\0\0\0\x88\0",
    /is a perf.data file.*perf script -i .* \| mlb record --from -/,
  ],
  ["a big-endian perf.data", "2ELIFREP\0\0\0\0\0\0\0h", /is a perf.data file/],
  [
    "perf record's messages",
    "[ perf record: Captured and wrote 0.1 MB perf.data ]\n",
    /messages of perf record/,
  ],
  [
    "a trace",
    '{"mlbTrace":1,"params":{}}\n',
    /is a trace of mlb's; read it with mlb replay/,
    "replay verify repl",
  ],
  [
    "no permission",
    PARANOID,
    /:1: perf failed, and said:\n {2}Error:\n {2}Access to .*\n {2}perf_event_paranoid setting is 4/,
  ],
  [
    "no permission, in a log",
    interleaved(RANK_PREFIXES.pdsh, `starting\n${PARANOID}`),
    /:2: perf failed.*Access to/s,
  ],
  [
    "an unknown event",
    "event syntax error: 'cache-mises'\n    \\___ parser error\n",
    /said:\n.*'cache-mises'/,
  ],
  ["no workload", "Workload failed: No such file or directory\n", /said:\n {2}Workload failed: No such file/],
  [
    "no recording",
    "failed to open perf.data: No such file or directory\n",
    /said:\n {2}failed to open perf.data/,
  ],
  ["no perf", "WARNING: perf not found for kernel 6.8.0\n", /said:\n {2}WARNING: perf not found/],
];

describe.each(Object.entries(READERS))("%s names", (reader, read) => {
  test.each(FILES.filter(([, , , rightReaders = ""]) => !rightReaders.split(" ").includes(reader)))(
    "%s",
    async (_name, text, message) => {
      expect(await read(scratchFile("input.txt", text))).toMatchObject({
        code: 2,
        stderr: expect.stringMatching(message),
      });
    },
  );
});

test.each([READERS.metrics, READERS.record])("words that are not known are quoted too", async (read) => {
  expect((await read(scratchFile("input.txt", "\nsudo: a password is required\n"))).stderr).toContain(
    'It begins: "sudo: a password is required"',
  );
});

test("an error beside counts is a warning, or joins the refusal", async () => {
  const text = STAT_LAYOUTS.CSV(5) + PARANOID;
  const quote = expect.stringMatching(/:3: perf failed.*setting is 4/s);
  expect(await metrics(text)).toMatchObject({ code: 0, counts: [[5, null]], stderr: quote });
  expect(await metrics(text, "--full-event", "absent")).toMatchObject({ code: 2, stderr: quote });
});

test("a perf that mlb runs is quoted as well", () => {
  expect(perfFailure(PARANOID).message).toMatch(/no permission.*perf said:.*setting is 4/s);
});
