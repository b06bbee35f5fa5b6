import { InputError } from "../../model/basics/errors.js";
import { shown } from "../../model/basics/safe-text.js";

type Example = readonly [code: string, meaning: string];

/** The examples run in this order, as a test does, given a copy of the model in my-mlb. */
export const HELP: Readonly<Record<string, readonly Example[]>> = {
  "The paper's equations": [
    ["level(9e8, 1e9)", "Equation 1: buffer-full cycles over traffic"],
    ['sensitivity("soplex")', "Equation 2; or of { llcMisses, llcReferences, stallCycles, cycles }"],
    ['degradation(0.9, "soplex")', "Equation 3, of a program or a sensitivity"],
    ["predict(0.9)", "Equation 4, with the present constants"],
  ],
  "Build a machine": [
    ["scenarios()", "the paper's experiments, and the suite"],
    ['scenario("dynamic")', "start one of them, or a scenario file"],
    ['machine("e5-2690", { cpus: 4 })', "or start an empty machine"],
    ["programs()", "what a task can run"],
    ['add("lbm", 4)', "four memory-bound tasks"],
    ['add("namd", 5, { allowed: "0-3" })', "options are those of a scenario file"],
    ["kill(9)", "a pid, or every task of a name"],
  ],
  "Move through time": [
    ["step()", "to the next step, which may come early; step(10) takes ten"],
    ["why()", "the last decision, stage by stage"],
    ["why(2)", "what moved that pid, or kept it where it is"],
    ["run(60)", "simulated seconds, and on to the next step"],
    ["back(2)", "an edit made now replaces the future"],
    ["show()", "bar: intensity; · not measured; z asleep"],
    ["state()", "what the model keeps, of each domain and task"],
    ["history()", "every promotion, demotion, swap and move"],
    ["results()", "how each task has fared"],
  ],
  "Ask what if": [
    ["params()", "MLB's parameters"],
    ['set("window", 10)', "from now on; in a trace, throughout"],
    ['sweep("window", [1, 5, 20])', "MLB against cfs, for each value"],
    ["compare({ seeds: 3, seconds: 200 })", "cfs, mlb and vbsc on these tasks"],
    [
      "compare({ params: { window: 5 }, seeds: 2 })",
      "or model: a verdict against the shipped default, or baseline",
    ],
    ['policy("vbsc")', "from now on, with MLB's state reset; or cfs, mlb, ideal"],
    ["seed(2)", "the same story, with other luck"],
    ['reload("my-mlb")', "rerun with an edited copy (see mlb init)"],
  ],
  "Keep it, and check it": [
    ['save("run.jsonl")', "as a trace"],
    ['report("run.html")', "as a page of charts"],
    ["check()", 'against the C; check("module") boots a kernel'],
    ['load("run.jsonl")', "any trace; step, back and why work on it"],
    ["seek(12)", "go to a step"],
  ],
  "The veto on the stock balancer": [
    ['vetoes({ mark: "intensive", fromIntensive: true, toIntensive: false, fromTasks: 2, toTasks: 1 })', ""],
  ],
};

const CLOSING = [
  "This is JavaScript, and results are data: step().decisions[0].predicted. Tab completes.",
  "help(add) shows one entry. If you reuse a name, mlb.step and the like remain. Ctrl-D leaves.",
];

function formatExample([code, meaning]: Example): string {
  return `  ${code.padEnd(36)} ${meaning && `// ${meaning}`}`.trimEnd();
}

export function helpText(name?: unknown): string {
  if (name === undefined || name === "help") {
    const sections = Object.entries(HELP).map(([title, examples]) => [title, ...examples.map(formatExample)]);
    return [...sections, CLOSING].map((lines) => lines.join("\n")).join("\n\n");
  }
  const examples = Object.values(HELP)
    .flat()
    .filter(([code]) => code.startsWith(`${String(name)}(`));
  if (examples.length === 0) throw new InputError(`there is no function ${shown(name)}; help() lists them`);
  return examples.map(formatExample).join("\n");
}
