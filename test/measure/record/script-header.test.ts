import { expect, test } from "vitest";
import { imported, START, sample } from "../script.js";

const SAMPLES = START + sample("a", 7, 0, 1, 5);
const comments = (lines: string[]) => lines.map((line) => `# ${line}\n`).join("");
const cache = (level: number, type: string, cpus: string) =>
  ` L${level} ${type.padEnd(15)} ${"1024K".padStart(8)} [${cpus}]`;
const each = (title: string, ...lists: string[]) =>
  lists.map((list) => `sibling ${title.padEnd(7)} : ${list}`);
const FOUR = ["nrcpus online : 4", "nrcpus avail : 4"];
const TWO_L3 = [cache(3, "Unified", "0,2"), cache(3, "Unified", "1,3")];

/** For each domain, each of its CPUs that is unlike a flat machine's. */
async function queuesOf(text: string) {
  const { intervals, stderr } = await imported(text);
  return { queues: intervals.map(({ queues = [] }) => queues), intervals, stderr };
}

const ODD_CACHE = [1, 3].map((cpu) => ({ cpu, llcId: 1 }));

test.each([
  ["L3, above private caches", [cache(1, "Data", "1"), cache(2, "Unified", "3"), ...TWO_L3]],
  ["L3, in any order", [...TWO_L3, cache(2, "Unified", "3")]],
  ["L2, where it is the last", [cache(2, "Unified", "0,2"), cache(2, "Unified", "1,3")]],
  ["a level that only some CPUs have", [cache(2, "Unified", "1,3"), cache(2, "Unified", "2"), TWO_L3[0]]],
  [
    "caches of data alone",
    [cache(2, "Instruction", "0-3"), cache(2, "Data", "0,2"), cache(2, "Data", "1,3")],
  ],
  ["caches within a die", [...each("sockets", "0-3"), ...each("dies", "0-3"), ...TWO_L3]],
])("the last-level cache is read from %s", async (_name, lines) => {
  const { queues, stderr } = await queuesOf(comments([...FOUR, ...lines]) + SAMPLES);
  expect(queues).toEqual([ODD_CACHE]);
  expect(stderr).not.toContain("names no caches");
});

test.each([
  ["dies", [...each("sockets", "0-3"), ...each("dies", "0,2", "1,3")], ODD_CACHE],
  ["sockets", each("sockets", "0,2", "1,3"), ODD_CACHE],
  ["an older perf's sockets", each("cores", "0,2", "1,3"), ODD_CACHE],
  ["the whole machine", ["CACHE info available, use -I to display"], []],
])("without caches, %s stand in, with a warning", async (_name, lines, expected) => {
  const { queues, stderr } = await queuesOf(comments([...FOUR, ...lines]) + SAMPLES);
  expect(queues).toEqual([expected]);
  expect(stderr).toMatch(/names no caches.*--header -I/);
});

const places = (die: string, ...cores: number[]) =>
  cores.map((core, cpu) => `CPU ${cpu}: Core ID ${core},${die} Socket ID 0`);

test.each([
  ["lists", each("threads", "0,2", "1", "3")],
  ["IDs", places(" Die ID 0,", 4, 5, 4, -1)],
  ["an older perf's IDs", places("", 4, 5, 4, 6)],
  ["lists, where IDs repeat", [...each("threads", "0,2", "1", "3"), ...places("", 0, 0, 0, 0)]],
])("the threads of a core are read from %s", async (_name, lines) => {
  expect((await queuesOf(comments([...FOUR, ...lines]) + SAMPLES)).queues).toEqual([[{ cpu: 2, coreId: 0 }]]);
});

test("each node keeps its own caches and cores, behind a prefix too", async () => {
  const header = comments([
    "nrcpus online : 8",
    ...each("threads", "0-1", "2-3", "4-5", "6-7"),
    ...["node0 cpu list : 0-3", "node1 cpu list : 4-7", "CPU cache info:"],
    ...["0-3", "4-5", "6-7"].map((cpus) => cache(3, "Unified", cpus)),
  ]);
  for (const prefix of ["", "0: ", "[1,0]<stdout>:"]) {
    expect((await queuesOf((header + SAMPLES).replace(/^(?=.)/gm, prefix))).queues).toEqual([
      [1, 3].map((cpu) => ({ cpu, coreId: cpu - 1 })),
      [
        { cpu: 5, coreId: 4 },
        { cpu: 6, llcId: 6 },
        { cpu: 7, llcId: 6, coreId: 6 },
      ],
    ]);
  }
});

test("without nodes, the caches say which CPUs are online", async () => {
  const lines = [
    "nrcpus online : 3",
    "nrcpus avail : 8",
    cache(3, "Unified", "0"),
    cache(3, "Unified", "5-6"),
  ];
  const { intervals, queues } = await queuesOf(comments(lines) + sample("b", 8, 6, 0) + SAMPLES);
  expect(intervals[0].cpus).toBe("0,5-6");
  expect(queues).toEqual([[5, 6].map((cpu) => ({ cpu, llcId: 5 }))]);
});

test("a hybrid CPU's capacities are said to be missing", async () => {
  const lines = [...TWO_L3, "hybrid cpu system:", "cpu_core cpu list : 0-1", "cpu_atom cpu list : 2-3"];
  expect((await queuesOf(comments(lines) + SAMPLES)).stderr).toContain("has no capacities");
});

test("a damaged list of CPUs is refused at its line", async () => {
  expect(await imported(comments([...FOUR, cache(3, "Unified", "3-1")]) + SAMPLES)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("script.txt:3: L3 cache: "),
  });
});
