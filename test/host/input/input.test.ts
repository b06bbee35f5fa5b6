import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { z } from "zod";
import { readJsonFile } from "../../../host/input/json-file.js";
import { checkJsonSize, MAX_JSON_VALUES } from "../../../host/input/json-size.js";
import { readLines, splitLines } from "../../../host/input/lines.js";
import { scratchDirectory, scratchFile } from "../../support/scratch.js";

const TEXT = '{"name":\n\n"né 😀"}\n';
const utf16 = (text: string) => Buffer.from(text, "utf16le");

async function linesOf(batches) {
  const lines = [];
  for await (const batch of batches) {
    expect(batch.firstLine).toBe(lines.length + 1);
    lines.push(...batch.lines);
  }
  return lines;
}

test.each([
  ["UTF-8", TEXT],
  ["a byte-order mark", `\ufeff${TEXT}`],
  ["CRLF", TEXT.replaceAll("\n", "\r\n")],
  ["CR", TEXT.replaceAll("\n", "\r")],
  ["UTF-16LE", utf16(`\ufeff${TEXT}`)],
  ["UTF-16BE", utf16(`\ufeff${TEXT}`).swap16()],
  ["UTF-16LE without a mark", utf16(TEXT)],
  ["UTF-16BE without a mark", utf16(TEXT).swap16()],
  ["gzip", gzipSync(TEXT)],
  ["gzip in two members", Buffer.concat([gzipSync(TEXT.slice(0, 3)), gzipSync(TEXT.slice(3))])],
  ["gzipped UTF-16", gzipSync(utf16(`\ufeff${TEXT}`))],
])("%s reads the same", async (_name, contents) => {
  const path = scratchFile("input", contents);
  expect(await linesOf(readLines(path))).toEqual(['{"name":', "", '"né 😀"}']);
  expect(await readJsonFile(path, z.object({ name: z.string() }))).toEqual({ name: "né 😀" });
});

test("a character that is split between chunks, or cut short, reads right among chunks of ASCII", async () => {
  const chunk = 256 * 1024;
  const bytes = Buffer.alloc(7 * chunk, "a");
  bytes.write("😀", 2 * chunk - 2);
  bytes.write("\ufeff", 4 * chunk);
  bytes[5 * chunk - 1] = 0xc3;
  const [line] = await linesOf(readLines(scratchFile("input", bytes)));
  const runsOf = (text: string) => text.replace(/a+/g, (run) => `${run.length}`);
  expect(runsOf(line)).toBe(runsOf(bytes.toString()));
});

test("lines do not depend on where the chunks end", async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.string({ unit: fc.constantFrom("a", "\r", "\n"), maxLength: 4 })),
      async (chunks) => {
        const expected = chunks.join("").split(/\r\n?|\n/);
        if (expected.at(-1) === "") expected.pop();
        expect(await linesOf(splitLines(chunks as never, "text"))).toEqual(expected);
      },
    ),
  );
});

test.each(
  [
    [gzipSync(TEXT).subarray(0, 20), "damaged gzip data"],
    [Buffer.from("fffe00007b000000", "hex"), "is UTF-32"],
    [Buffer.from("fd377a585a00", "hex"), "is compressed with xz"],
    ['{"name":\n"a",,}', ":2: not JSON"],
    ['{"name": "a name of some length",\n"size":\nNaN,\n"more": "text that follows"}', ":3: not JSON"],
    ['{"name":7}', "input: name: "],
    [`{"name":${"[".repeat(MAX_JSON_VALUES + 1)}`, "input: name: holds more than"],
    [gzipSync(" ".repeat(17 << 20)), "is larger than 16 MiB"],
  ].map(([contents, message]) => [message, contents]),
)("a file is refused: %s", async (message, contents) => {
  await expect(readJsonFile(scratchFile("input", contents), z.object({ name: z.string() }))).rejects.toThrow(
    message,
  );
});

test("a folder is refused", async () => {
  await expect(linesOf(readLines(scratchDirectory()))).rejects.toThrow("cannot read it");
});

test("brackets and commas in text are not values", () => {
  const brackets = '[,"\\'.repeat(MAX_JSON_VALUES);
  expect(() => checkJsonSize(JSON.stringify({ note: brackets }))).not.toThrow();
});
