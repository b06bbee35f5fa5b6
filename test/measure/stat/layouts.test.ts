// Each file is made up, after the formats in perf's util/stat-display.c.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseValue } from "../../../formats/perf/stat-number.js";
import { metrics } from "../support.js";

const EVENTS = ["--traffic-event", "cache-misses", "--full-event", "sq.full"];
const TITLE = "\n Performance counter stats for 'system wide':\n\n";
const json = (fields: string, value: string, event: string, running = "100.00") =>
  `{${fields}"counter-value" : "${value}", "unit" : "", "event" : "${event}", "event-runtime" : 7, ` +
  `"pcnt-running" : ${running}, "metric-value" : "0.5", "metric-unit" : "K/sec"}\n`;

/** Two places that share each count, in a layout that `row` prints. */
function shared(places: [string, string], row: (place: string, value: number, event: string) => string) {
  return [
    row(places[0], 1_000_000, "cache-misses"),
    row(places[1], 234_567, "cache-misses"),
    row(places[0], 2000, "sq.full"),
    row(places[1], 500, "sq.full"),
  ].join("");
}

describe("every layout gives the same counts", () => {
  const files: Record<string, string> = {
    text: `${TITLE}   1,234,567      cache-misses   #   12.5 % of all cache refs\n   2,500      sq.full\n\n   2.000000000 seconds time elapsed\n`,
    "text rows pasted alone": "1,234,567 cache-misses\n2,500 sq.full # 1.2 K/sec\n",
    "text with -r":
      `${TITLE} 1,234,567      cache-misses     ( +-  1.25% )  (80.00%)\n` +
      " 2,500      sq.full   # 3 /sec  ( +- 10.00% )\n\n" +
      " 2.00 +- 0.01 seconds time elapsed  ( +-  0.50% )\n",
    "old text": `${TITLE} 12.345678 task-clock (msec)  # 0.9 CPUs utilized\n 1234567 cache-misses    [83.33%]\n 2500 sq.full   (scaled from 50.00%)\n`,
    "coloured text": `${TITLE} 1,234,567      cache-misses  # \x1b[31m52.1%\x1b[m of all\n\x1b[1m 2,500\x1b[m      sq.full\n`,
    "unmerged PMUs": `${TITLE} 1,000,000      cache-misses [box_0]\n 234,567      cache-misses [box_1]\n 2,500      sq.full\n`,
    "before 3.14": "1234567,cache-misses\n2500,sq.full\n",
    "before 4.1": "1234567,,cache-misses\n2500,,sq.full\n",
    "before 4.1, with -r and -I":
      "  1.000000000;1234567;;cache-misses;1.50%\n7;apples\n  1.000000000;2500;;sq.full;0.25%\n",
    "no metric columns": "1234567,,cache-misses,900,100.00\n2500,,sq.full,900,100.00\n",
    variance: "1234567,,cache-misses,2.35%,900,100.00,,\n2500,,sq.full,0.00%,900,100.00,1.0,K/sec\n",
    "variance where the manual has it":
      "1234567,,cache-misses,900,100.00,2.35%,,\n2500,,sq.full,900,100.00,1.00%,,\n",
    "decimal commas in comma-separated rows":
      "812,25,msec,task-clock,1,50%,900,100,00,0,CPUs utilized\n1234567,,cache-misses,2,35%,900,100,00,12,of all\n2500,,sq.full,0,10%,900,100,00,,\n",
    "grouped digits in comma-separated rows":
      "1,234,567,,cache-misses,900,100.00,,\n2,500,,sq.full,900,100.00,,\n",
    "grouped digits and decimal commas":
      "1.812,25,msec,task-clock,900,100,00\n1.234.567,,cache-misses,900,100,00\n2.500,,sq.full,900,100,00\n",
    "a spreadsheet's numbers": "1.5;1234567.0;;cache-misses;900.0;100\n1,500000000;2500;;sq.full;900;99,9\n",
    "metric-only rows":
      "1234567,,cache-misses,900,100.00,1.5,K/sec\n,,,,,0.31,stalled cycles per insn\n2500,,sq.full,900,100.00,,\n",
    "either case, and modifiers": "1234567,,CACHE-MISSES:u,900,100.00,,\n2500,,Sq.Full:ukpp,900,100.00,,\n",
    hybrid:
      "1000000,,cpu_core/cache-misses/u,9,100.00,,\n234567,,cpu_atom/cache-misses:u/,9,100.00,,\n2500,,cpu/sq.full/,9,100.00,,\n",
    "an event in two groups":
      "1234567,,cache-misses,9,100.00\n7,,cycles,9,100.00\n2500,,sq.full,9,100.00\n8,,cycles,9,100.00\n",
    "the whole beside a part":
      "1234567,,cache-misses,9,100.00\n7,,cache-misses:k,9,100.00\n2500,,sq.full,9,100.00\n",
    "sibling cgroups": shared(
      ["a/x", "a/y"],
      (cgroup, value, event) => `${value},,${event},${cgroup},9,100.00,,\n`,
    ),
    "a spreadsheet's quotes": '"1234567","","cache-misses","9","100.00"\n"2500","","sq.full","9","100.00"\n',
    "program output":
      "starting\n42,cache-misses\n3 sq.full\n1234567,,cache-misses,9,100.00,,\n{\n7 8 9\n2500,,sq.full,9,100.00,,\ndone",
    "a program's unfinished line":
      "50% done     1.000000000,1234567,,cache-misses,9,100.00,,\n1.000000000,2500,,sq.full,9,100.00,,\n",
    JSON: json("", "1234567.000000", "cache-misses") + json("", "2500.000000", "sq.full"),
    "JSON with decimal commas":
      json('"interval" : 1.000000000, ', "1234567,000000", "cache-misses", "100,00") +
      json('"interval" : 1.000000000, ', "2500,000000", "sq.full", "100,00"),
    "JSON that lacks a comma": shared(["S0-D0-C0", "S0-D0-C1"], (core, value, event) =>
      json(`"core" : "${core}"`, `${value}`, event),
    ),
    "JSON by CPU": shared(["0", "1"], (cpu, value, event) => json(`"cpu" : "${cpu}", `, `${value}`, event)),
    "JSON by thread": shared(['a"b-7', '"event" : "x"-8'], (thread, value, event) =>
      json(`"thread" : "${thread}", `, `${value}`, event),
    ),
  };
  const array = [json("", "1234567", "cache-misses"), json("", "2500", "sq.full")].map((row) =>
    JSON.parse(row),
  );
  files["a JSON array"] = JSON.stringify(array);
  files["JSON over several lines"] = JSON.stringify(array, undefined, 2);

  for (const separator of [",", ";", "\t", "|", " ", ":", "::", " | ", "@", "-", "/", "SEP"]) {
    files[`separator "${separator}"`] = shared(
      ["CPU0", "CPU1"],
      (cpu, value, event) =>
        `${["     1.000123456", cpu, value, "", event, 900, "100.00", "1.5", "K/sec"].join(separator)}\n`,
    );
  }
  const places: [string, string][] = [
    ["CPU0", "CPU11"],
    ["S0|4", "S1|4"],
    ["N0|4", "N1|4"],
    ["S0-C0|2", "S0-C1|2"],
    ["S0-D0|4", "S0-D1|4"],
    ["S0-D0-C0|2", "S0-D0-C1|2"],
    ["S0-D0-C0", "S0-D0-C1"],
    ["S0-D0-CLS0|2", "S0-D0-CLS8|2"],
    ["S0-D0-L3-ID0|8", "S0-D0-L3-ID1|8"],
    ["Web Content-71", "a,1,,b;c:-72"],
    ['"counter-value"-71', '}{"a":-72'],
    ["12 34-71", "#kworker/0:1-e-72"],
    ["one\ntwo-71", "S0-72"],
  ];
  for (const pair of places) {
    for (const time of ["", "     1.000123456"]) {
      const name = `${JSON.stringify(pair[0])}${time && " with -I"}`;
      files[`CSV by ${name}`] = shared(
        pair,
        (place, value, event) =>
          `${time && `${time},`}${place.replace("|", ",")},${value},,${event},900,100.00,,\n`,
      );
      files[`text by ${name}`] =
        (time ? "#  time  counts unit events\n" : TITLE) +
        shared(
          pair,
          (place, value, event) =>
            `${time} ${place.replace("|", "      ")}      ${value.toLocaleString("en-US")}      ${event}\n`,
        );
    }
  }

  test.each(Object.entries(files))("%s", async (_name, text) => {
    expect(await metrics(text, ...EVENTS)).toMatchObject({ code: 0, counts: [[1_234_567, 2500]] });
  });
});

test("numbers read the same in any locale", () => {
  const locales = ["en-US", "de-DE", "de-CH", "fr-FR", "ru-RU", "en-IN", "sv-SE"];
  const formats = locales.flatMap((locale) =>
    [0, 2, 6].map((digits) => ({
      digits,
      format: new Intl.NumberFormat(locale, { minimumFractionDigits: digits, maximumFractionDigits: digits }),
    })),
  );
  fc.assert(
    fc.property(
      fc.nat(2 ** 31 - 1),
      fc.nat(9),
      fc.constantFrom(...formats),
      (number, shift, { digits, format }) => {
        const value = Math.floor(number / 10 ** shift) / 10 ** digits;
        expect(parseValue(format.format(value))).toBe(value);
      },
    ),
    { numRuns: 1000 },
  );
});

test.each(["1.234.567", "1'234'567", "1\u202f234\u202f567", "1 234 567", "12,34,567", "123,4567"])(
  "text with %s",
  async (count) => {
    const text = `${TITLE}S0     4    ${count}      cache-misses   #  1,5 K/sec  (49,50%)\nS0     4    250      sq.full\n\n 2,000000000 seconds time elapsed\n`;
    const { intervals, stderr } = await metrics(text, ...EVENTS);
    expect(intervals).toMatchObject([{ traffic: 1_234_567, durationNs: 2e9 }]);
    expect(stderr).toContain("counted for 49.5% of the time");
  },
);

test("commas inside an event's name", async () => {
  const text =
    "40,,cpu/event=0xb7,umask=0x1,offcore_rsp=0x3004003f7/,9,100,00,,\n90,,cpu/event=0xb2,umask=0x01/,9,100,00,,\n5,,my,name,9,100,00,,\n";
  expect((await metrics(text, "--platform", "i7-2600")).counts).toEqual([[40, 90]]);
  expect((await metrics(text, "--traffic-event", "r01b2", "--full-event", "my,name")).counts).toEqual([
    [90, 5],
  ]);
});

describe("runs", () => {
  const run = (traffic: number, time = "") =>
    `${time}${traffic},,cache-misses,9,100.00\n${time}5,,sq.full,9,100.00\n`;
  const runsOf = async (text: string) =>
    (await metrics(text, ...EVENTS)).intervals.map(({ run, traffic }) => [run, traffic]);

  test.each([
    ["with nothing between them", run(10) + run(20)],
    ["from --append", `# started on Mon\n\n${run(10)}# started on Tue\n\n${run(20)}`],
    ["in text", `${TITLE} 10  cache-misses\n 5  sq.full\n${TITLE} 20  cache-misses\n 5  sq.full\n`],
    ["by thread", run(4, "a-1,").replace("\n", "\nb-2,6,,cache-misses,9,100.00\n") + run(20, "a-3,")],
    ["with an event twice in each", (run(10) + run(20)).replaceAll("\n", "\n1,,cycles,9,100.00\n")],
    ["whose time starts again", run(10, "1.000000002,") + run(20, "1.000000001,")],
  ])("%s are kept apart", async (_name, text) => {
    expect(await runsOf(text)).toEqual([
      [1, 10],
      [2, 20],
    ]);
  });

  test.each(["summary,", "         summary,", ""])(
    "the total of --summary is no interval (%j)",
    async (mark) => {
      const text = run(10, "1.000000000,") + run(20, "2.000000000,") + run(30, mark).replace("5,", "10,");
      expect(await runsOf(text)).toEqual([
        [1, 10],
        [1, 20],
      ]);
    },
  );

  test("a run after intervals is not taken for their total", async () => {
    expect(await runsOf(run(10, "1.000000000,") + run(500))).toEqual([
      [1, 10],
      [2, 500],
    ]);
  });

  test("an event listed twice in an interval is not added to itself", async () => {
    expect(await runsOf(run(10, "1.000000000,") + run(10, "1.000000000,"))).toEqual([[1, 10]]);
  });
});

describe("a spreadsheet's exponents", () => {
  test.each([
    "1.000100000,2.5E+11,,cache-misses,1000000000,100,,\n2.000200000,2.6E+11,,cache-misses,1000000000,100,,\n",
    "1.0001,2.50E+11,,cache-misses,1E+09,100,,\n2.0002,2.6e11,,cache-misses,1.00E+09,100,,\n",
    "1,0001;2,5E+11;;cache-misses;1,00E+09;100;;\n2,0002;2,60000E+11;;cache-misses;1E+09;99,9;;\n",
    '"1,0001","2,5E+11",,cache-misses,1E+09,100,,\n"2,0002","2,6E+11",,cache-misses,1E+09,100,,\n',
    "1.0001E+00,2.5E+11,,cache-misses,1E+09,1.00E+02\n2.0002E+00,2.6E+11,,cache-misses,1E+09,1.00E+02\n",
    "1.0001, 2.5E+11, , cache-misses, 9, 100, , \n2.0002, 2.6E+11, , cache-misses, 9, 100, , \n",
    "S0,4,2E+11,,cache-misses,9,100\nS1,4,5E+10,,cache-misses,9,100\nS0,4,2.6E+11,,cache-misses,9,100\n",
    "2,5E+11\t\tcache-misses\t9\t100\n2,6E+11\t\tcache-misses\t9\t100\n",
    `${TITLE} 2.5E+11      cache-misses\n${TITLE} 2,6E+11      cache-misses\n`,
    json("", "2.5E+11", "cache-misses") + json("", "x", "cache-misses").replace('"x"', "2.6e+11"),
  ])("%j is read, with a warning", async (text) => {
    const { intervals, stderr } = await metrics(text);
    expect(intervals.map(({ traffic }) => traffic)).toEqual([250_000_000_000, 260_000_000_000]);
    expect(stderr).toMatch(/cache-misses is written with an exponent, first at line \d, so digits were lost/);
  });

  test("lose nothing when every digit is there", async () => {
    const { counts, stderr } = await metrics("1.234E+03,,cache-misses,9,100\n");
    expect(counts).toEqual([[1234, null]]);
    expect(stderr).not.toContain("digits");
  });
});
