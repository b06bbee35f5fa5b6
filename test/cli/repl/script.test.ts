import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createContext } from "node:vm";
import { describe, expect, it } from "vitest";
import { complete } from "../../../cli/repl/complete.js";
import { HELP } from "../../../cli/repl/help.js";
import { SHIPPED_SCHEMA } from "../../../model/schema/shipped.js";
import { HEADER, traceFile } from "../../support/cores.js";
import { repl } from "../../support/repl.js";
import { ALGORITHM_CASES, scratchDirectory, scratchFile } from "../../support/scratch.js";

const quoted = JSON.stringify;
const SPREAD = `machine({ cpus: 2 })
for (const cpu of [0, 1]) { add("lbm", { cpu }); add("namd", { cpu }) }
`;

it("evaluates the equations", async () => {
  const { stdout, code } = await repl(`level(3, 2)
sensitivity({ llcMisses: 1, llcReferences: 4, stallCycles: 1, cycles: 2 })
degradation(2, 0.25)
[predict(1.1), predict(1.100001), predict(9, 2)].join()
await machine("i7-2600"), 0
predict(1.31)`);
  expect([code, stdout]).toEqual([0, "1.5\n0.375\n0.5\n'3,4,2'\n0\n1\n"]);
});

it("draws the runqueues with the intensive ones marked, and says why", async () => {
  const { stdout } = await repl(`${SPREAD}step(2)\nwhy()\n`);
  expect(stdout).toMatch(/CPU \d {2}intensive {2}│ {2}█ lbm \d +█ lbm \d\n/);
  expect(stdout).toMatch(/CPU \d {13}│ {2}▁ namd \d +▁ namd \d\n/);
  expect(stdout).toMatch(/step \d, \d s: .*swap lbm \d \(CPU \d\) with namd/);
  expect(stdout).toMatch(/step 2, [\d.]+ s, domain 0\n {2}Eq\.1 .*\n {2}Eq\.4 /);
});

it("goes back and forward to the same state", async () => {
  const { last } = await repl(`${SPREAD}const before = JSON.stringify(step(3))
kill("lbm"); step(2); back(4); step()
const undone = show().cpus.flatMap((cpu) => cpu.tasks).length
const redone = step(3).cpus.flatMap((cpu) => cpu.tasks).length;
[undone, redone, JSON.parse(before).position].join()`);
  expect(last).toBe("'4,2,3'");
});

it("sweeps a parameter and compares policies", async () => {
  const { stdout, last } = await repl(`${SPREAD}compare({ seeds: 2, seconds: 12 })
sweep("baselinePpm", [200000, 9000000], { seeds: 2, seconds: 12 }).map((row) => row.swaps.mean).join()`);
  expect(stdout).toMatch(/\n +cfs +mlb +vbsc\n/);
  expect(last).toBe("'1,0'");
});

it("saves a trace with a header for each change of settings, and seeks in it", async () => {
  const path = join(scratchDirectory(), "run.jsonl");
  const { last, code } = await repl(`${SPREAD}step(2); set({ window: 1 }); const end = step().decisions
save(${quoted(path)})
load(${quoted(path)})
[params().window, JSON.stringify(seek(3).decisions) === JSON.stringify(end), params().window].join()`);
  expect([code, last]).toEqual([0, "'20,true,1'"]);
  const records = readFileSync(path, "utf8").trim().split("\n");
  expect(records.map((line) => JSON.parse(line).params?.window)).toEqual([
    20,
    undefined,
    undefined,
    1,
    undefined,
  ]);
});

it("replays a trace under other parameters", async () => {
  const { last } = await repl(`load(${quoted(ALGORITHM_CASES)})
const [none] = sweep("baselinePpm", [4294967295])
set("baselinePpm", 4294967295); [none.swaps, none.changed > 0, seek(2).decisions[0].stop].join()`);
  expect(last).toBe("'0,true,no-contention'");
});

it("reads statements over several lines, awaits, and takes CRLF", async () => {
  const script = `const view = await scenario("dynamic")
Math.max(1,
  Math.min(5,
  9
))
{ a: view.cpus.length }
`.replaceAll("\n", "\r\n");
  expect(await repl(script)).toMatchObject({ code: 0, stdout: "5\n{ a: 8 }\n", stderr: "" });
});

it("stops at .exit, and keeps its functions after .clear", async () => {
  expect((await repl(".clear\nconst step = 4\nmlb.step().position\n.exit\n2\n")).last).toBe("1");
});

describe("a mistake", () => {
  it.each([
    ["stepp()", "ReferenceError: stepp is not defined"],
    ['add("lbm" "x")', "SyntaxError"],
    ['add("lbn")', "program: expected one of libquantum"],
    ['add("lbm", { cpus: 1 })', 'Unrecognized key: "cpus"'],
    ['add("lbm", { startSeconds: 1 })', "startSeconds: it is 8 s already"],
    ["kill(99)", "no live task has the pid or name 99"],
    ["step(-1)", "steps: expected a whole number"],
    ["seek(1e9)", "step: expected a whole number from 0 to 250000"],
    ['set("window", 99)', "window: expected a whole number from 1 to 64, found 99"],
    ['set("window")', "window: expected a whole number"],
    ["set({ windows: 2 })", 'the model has no parameter "windows"'],
    ['policy("fifo")', "policy: expected one of cfs, mlb, vbsc"],
    ["seed(0.5)", "seed: expected a whole number"],
    ["machine({ cpus: 0 })", "cpus: Too small"],
    ['load("/no/such.jsonl")', "/no/such.jsonl: cannot read it"],
    ['load("-")', "trace: expected a name"],
    ['save("/no/such/t.jsonl")', "cannot write it"],
    ["reload()", "this is the shipped model"],
    ['reload("/no/such")', "not a copy of the model"],
    ["predict(-1)", "level: Too small"],
    ["throw null", "thrown: null"],
    ['({ [Symbol.for("nodejs.util.inspect.custom")]() { throw Error("shy") } })', "Error: shy"],
  ])("%s is named, and changes nothing", async (line, message) => {
    const state = "JSON.stringify([show(), params(), history()])";
    const { code, stderr, last } = await repl(
      `${SPREAD}set({ variant: "repaired" }); step(2); const before = ${state}\n${line}\nbefore === ${state}`,
    );
    expect([code, last]).toEqual([2, "true"]);
    expect(stderr).toMatch(/^mlb: line 4: [^\n]*\n$/);
    expect(stderr).toContain(message);
  });

  it("such as a missing await or an unfinished script is named", async () => {
    expect((await repl('scenario("dynamic"); step()')).stderr).toContain(
      "step() came before scenario() was done",
    );
    expect((await repl("step(1")).stderr).toContain("the input ends inside a statement");
  });

  it("cannot overwrite the loaded trace", async () => {
    const text = readFileSync(ALGORITHM_CASES, "utf8");
    const path = scratchFile("t.jsonl", text);
    expect((await repl(`load(${quoted(path)})\nsave(${quoted(path)})`)).code).toBe(2);
    expect(readFileSync(path, "utf8")).toBe(text);
  });
});

it("keeps a task's name from controlling the terminal", async () => {
  const { stdout } = await repl('add("lbm", 9, { name: "a\\x1b[2J\\nb" }); step(2)\nwhy()\nresults()');
  expect(stdout).toContain("a\\u001b[2J\\u000ab");
  expect(stdout).not.toContain("\u001b");
});

it("has an example for every function", async () => {
  const examples = Object.values(HELP).flatMap((section) => section.map(([code]) => code.split("(")[0]));
  const { stdout } = await repl('console.log(Object.keys(mlb).join(" "))');
  expect(new Set(stdout.trim().split(" "))).toEqual(new Set([...examples, "help"]));
  expect((await repl("kill")).stdout).toContain("kill(9)");
});

it("completes functions, members, arguments and paths", () => {
  const context = createContext({ sweep() {}, swap: { from: 1 } });
  expect(complete("1 + swe", context, SHIPPED_SCHEMA)).toEqual([["sweep"], "swe"]);
  expect(complete("swap.f", context, SHIPPED_SCHEMA)).toEqual([["from"], "f"]);
  expect(complete("nothing.f", context, SHIPPED_SCHEMA)).toEqual([[], "f"]);
  expect(complete('add("l', context, SHIPPED_SCHEMA)).toEqual([["lbm", "libquantum"], "l"]);
  expect(complete('degradation(1, "so', context, SHIPPED_SCHEMA)).toEqual([["soplex"], "so"]);
  expect(complete('set("wi', context, SHIPPED_SCHEMA)).toEqual([["window"], "wi"]);
  expect(complete("load('package.j", context, SHIPPED_SCHEMA)).toEqual([["package.json"], "package.j"]);
  expect(complete("load('/no/such/", context, SHIPPED_SCHEMA)[0]).toEqual([]);
});

it("shows a trace's sleepers, and weighs its steps by the length of their intervals", async () => {
  const busy = [9e7, 1, 9e7, 1].map((traffic, at) => ({
    pid: at + 1,
    cpu: at >> 1,
    runtimeNs: 5e7,
    traffic,
  }));
  const tasks = [...busy, { pid: 5, comm: "db", cpu: 1, runtimeNs: 1e7, traffic: 0, asleep: true }];
  const counts = { cpus: "0-1", traffic: 2e8, tasks };
  const path = traceFile(
    HEADER,
    { ...counts, durationNs: 1e8, bufferFull: 0 },
    { ...counts, durationNs: 3e8, bufferFull: 5e7 },
  );
  const { stdout, last } = await repl(`load(${quoted(path)})\nsweep("window", [1])[0].meanIntensive`);
  expect(stdout).toMatch(/CPU 1 .* z db 5\n/);
  expect(last).toBe("0.75");
});

it("runs for seconds, and says when the policy asks for its next step", async () => {
  const { stdout, last } = await repl(`${SPREAD}step()\nwhy()\nrun(30); results().seconds`);
  const [, asked] = /, next step within (\d+) ms\n/.exec(stdout);
  expect(stdout).toContain(`asks for its next step within ${asked} ms\n`);
  expect(Number(last)).toBeGreaterThanOrEqual(34);
  expect(Number(last)).toBeLessThan(38);
});
