// Synthetic counts of two cores, whose threads are CPUs 0 and 2, and 1 and 3.
import { describe, expect, test } from "vitest";
import { imported, START, sample } from "./script.js";
import { metrics, STORED_PLATFORM } from "./support.js";

const SQ_FULL = "offcore_requests_buffer.sq_full";
const FULL = [900, 40, 1000, 0];
const [BY_CORE, SUMMED] = [1040, 1940];
const siblings = (...lists: string[]) => lists.map((list) => `# sibling threads : ${list}\n`).join("");
const SIBLINGS = siblings("0,2", "1,3", "0,2", "1,3");
const DOUBT = /counts for a whole core/;

const row = (place: string, count: number | string, event: string) =>
  `${place}${count},,${event},1000000000,100.00,,\n`;
const rows = (event = SQ_FULL, counts: (number | string)[] = FULL) =>
  "# started on Mon Jan  1 00:00:00 2024\n\n" +
  counts.map((_, cpu) => row(`CPU${cpu},`, 100, "cache-misses")).join("") +
  counts.map((count, cpu) => row(`CPU${cpu},`, count, event)).join("");

describe("metrics", () => {
  test.each([
    ["by its name", SQ_FULL, []],
    ["named by the flag", SQ_FULL, ["--full-event", SQ_FULL]],
    ["by its code", "r1b2", ["--platform", "skylake-x"]],
    ["by its code, named by the flag", "r1b2", ["--platform", "skylake-x", "--full-event", "r1b2"]],
  ])("takes each core's highest count of the event, %s", async (_, event, flags) => {
    const { counts, stderr } = await metrics(SIBLINGS + rows(event), ...flags);
    expect(counts).toEqual([[400, BY_CORE]]);
    expect(stderr).not.toMatch(DOUBT);
  });

  test.each([
    ["an event of each thread", "xq.full_cycles", []],
    ["a stored platform's event, whose constants were fitted so", "r1b2", ["--platform", STORED_PLATFORM]],
    ["that event when a flag names it", SQ_FULL, ["--platform", STORED_PLATFORM, "--full-event", SQ_FULL]],
  ])("adds up %s", async (_, event, flags) => {
    const { counts, stderr } = await metrics(SIBLINGS + rows(event), ...flags);
    expect(counts).toEqual([[400, SUMMED]]);
    expect(stderr).not.toMatch(DOUBT);
  });

  test("in a sum, treats each event in its own way", async () => {
    const flags = ["--full-event", SQ_FULL, "--full-event", "cache-misses"];
    expect((await metrics(SIBLINGS + rows(), ...flags)).counts).toEqual([[400, BY_CORE + 400]]);
  });

  test("takes the other thread's count where one has none", async () => {
    const text = SIBLINGS + rows(SQ_FULL, [900, 40, "<not counted>", 0]);
    expect((await metrics(text)).counts).toEqual([[400, 940]]);
  });

  test("keeps each run, and each host, to its own cores", async () => {
    const runs = [SIBLINGS + rows(), siblings("0-1", "2-3") + rows()];
    const expected = [
      [400, BY_CORE],
      [400, 1900],
    ];
    expect((await metrics(runs.join(""))).counts).toEqual(expected);
    const hosts = runs.map((run, at) => run.replace(/^(?=.)/gm, `node${at}: `));
    expect((await metrics(hosts.join(""))).counts).toEqual(expected);
  });

  test("divides a row of --per-core by its threads, and says what that misses", async () => {
    const text = ["cache-misses", SQ_FULL].map(
      (event) => row("S0-D0-C0,2,", 1900, event) + row("S0-D0-C1,1,", 40, event),
    );
    const { counts, stderr } = await metrics(text.join(""));
    expect(counts).toEqual([[1940, 990]]);
    expect(stderr).toContain("too low where a thread was idle");
  });

  test.each([
    ["CPUs without their cores", rows()],
    ["totals", SIBLINGS + row("", 400, "cache-misses") + row("", SUMMED, SQ_FULL)],
    ["sockets", row("S0,4,", 400, "cache-misses") + row("S0,4,", SUMMED, SQ_FULL)],
  ])("warns of rows that are %s", async (_, text) => {
    const { counts, stderr } = await metrics(text);
    expect(counts).toEqual([[400, SUMMED]]);
    expect(stderr).toContain("up to twice too high");
  });

  test("refuses a damaged list of threads, at its line", async () => {
    const { code, stderr } = await metrics(siblings("0,2", "3-1") + rows());
    expect([code, stderr]).toEqual([2, expect.stringContaining("stat.txt:2: sibling threads")]);
  });
});

describe("an import", () => {
  const samples = (event: string) =>
    START +
    FULL.map(
      (count, cpu) =>
        sample("a", 10 + cpu, cpu, 0.5, 100) +
        sample("a", 10 + cpu, cpu, 1, count).replace("page-faults", event),
    ).join("");
  const totals = async (text: string, event: string, ...flags: string[]) => {
    const { intervals, stderr } = await imported(
      text,
      "--traffic-event",
      "page-faults",
      ...(flags.length > 0 ? flags : ["--full-event", event]),
    );
    return [intervals.map(({ traffic, bufferFull }) => [traffic, bufferFull]), DOUBT.test(stderr)];
  };

  test("takes each core's highest count, by the header's threads", async () => {
    const text = SIBLINGS + samples(SQ_FULL);
    expect(await totals(text, SQ_FULL)).toEqual([[[400, BY_CORE]], false]);
    expect(await totals(text, SQ_FULL, "--platform", "e5-2690")).toEqual([[[400, BY_CORE]], false]);
  });

  test("adds up any other event, and a stored platform's", async () => {
    expect(await totals(SIBLINGS + samples("xq.full_cycles"), "xq.full_cycles")).toEqual([
      [[400, SUMMED]],
      false,
    ]);
    expect(await totals(SIBLINGS + samples("r1b2"), "r1b2", "--platform", STORED_PLATFORM)).toEqual([
      [[400, SUMMED]],
      false,
    ]);
  });

  test("warns without the header", async () => {
    expect(await totals(samples(SQ_FULL), SQ_FULL)).toEqual([[[400, SUMMED]], true]);
  });
});
