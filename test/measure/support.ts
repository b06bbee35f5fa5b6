import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { mlb } from "../support/cli.js";
import { scratchFile } from "../support/scratch.js";

export const SOFTWARE_EVENTS = ["--traffic-event", "page-faults", "--full-event", "context-switches"];

/** Version 1, with two events as the first release had them. It is never edited. */
export const STORED_PLATFORM = fileURLToPath(
  new URL("../fixtures/first-release-platform.json", import.meta.url),
);

export function jsonLines(text: string) {
  return text
    .split("\n")
    .filter((line) => line !== "")
    .map((line) => JSON.parse(line));
}

export function readTraceFile(path: string) {
  const [header, ...intervals] = jsonLines(readFileSync(path, "utf8"));
  return { header, intervals };
}

/** `mlb metrics --json` on a text. `counts` holds each interval's traffic and buffer-full count. */
export async function metrics(text: string | Uint8Array, ...flags: string[]) {
  const result = await mlb("metrics", scratchFile("stat.txt", text), "--json", ...flags);
  const intervals = jsonLines(result.stdout);
  return { ...result, intervals, counts: intervals.map(({ traffic, bufferFull }) => [traffic, bufferFull]) };
}

const DEBRIS = [
  "",
  "\n",
  "\0",
  ",",
  ";",
  " ",
  '"',
  "{",
  "}",
  "[",
  "-",
  ".",
  "/",
  "#",
  "\x1b[2J",
  "1e999",
  "9".repeat(25),
];

/** One of the samples, with a few pieces cut out, repeated or overwritten, and perhaps cut short. */
export function damaged(...samples: string[]) {
  const edit = fc.record({
    at: fc.nat(9999),
    length: fc.nat(12),
    put: fc.oneof(fc.constantFrom(...DEBRIS), fc.string({ unit: "binary", maxLength: 4 })),
    times: fc.constantFrom(1, 1, 1, 2, 300),
  });
  return fc
    .tuple(fc.constantFrom(...samples), fc.array(edit, { minLength: 1, maxLength: 4 }), fc.nat(19_999))
    .map(([sample, edits, end]) =>
      edits
        .reduce((text, { at, length, put, times }) => {
          const start = at % (text.length + 1);
          return (
            text.slice(0, start) +
            (put || text.slice(start, start + length)).repeat(times) +
            text.slice(start + (put ? length : 0))
          );
        }, sample)
        .slice(0, end % 4 === 0 ? end % sample.length : undefined),
    );
}

/** Anything that could move the cursor or change a terminal's state. */
export const CONTROL = /[^\P{Cc}\n\t]/u;
