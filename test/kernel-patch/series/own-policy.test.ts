// The series of a user's own policy says what that policy says, and holds only what it uses.
import { expect, test } from "vitest";
import { VETO_HEADER } from "../../../kernel-patch/series/plan.js";
import { applied, generate, repository, runPrinted } from "../../support/generate.js";
import { firstTry, forTasks, policy } from "../../support/one-file.js";
import { contentsUnder, toyTree } from "../../support/toy-tree.js";

const PAGE = "Documentation/scheduler/sched-mlb.rst";
const TO_FIRST = forTasks("if (canMove(task, 0)) moveTask(decision, task, 0);");
const messageOf = (patch: string) => patch.split("\n---\n")[0];

test("Distributed Intensity is posted under its own description, with nothing of another policy", async () => {
  const tree = toyTree();
  const { patches } = await generate(tree, "--apply", "--cover-letter", "--model", firstTry());
  const [cover, core] = Object.keys(patches).sort();
  const files = contentsUnder(tree);
  for (const text of [patches[cover], messageOf(patches[core]), files["init/Kconfig"], files[PAGE]])
    expect(text).toContain("Distributed Intensity");
  expect(Object.values(patches).join("")).not.toMatch(
    /\bpaper\b|\bSeo\b|Algorithm 1|Equation|\bvariant\b|\bveto|intensive|baseline_ppm|predicted|gather/i,
  );
  expect(files["kernel/sched/mlb_params.c"].match(/(?<=module_param_cb\()\w+/g)).toEqual([
    "interval_ms",
    "max_swaps",
    "traffic_event",
    "full_event",
    "enabled",
    "state",
  ]);
  expect(files["kernel/sched/fair.c"].match(/.*mlb.*/g)).toEqual([
    '#include "mlb.h"',
    "\tsched_mlb_trigger();",
  ]);
});

const ONLY_IF_NAMED =
  /_sleeper|wake_cpu|sched_info|SCHED_INFO|awake_percent|busy_ns|next_step|wait_ms|early_work|stayed|mlb_memor/gi;
const partsIn = (tree: string) => {
  const sources = Object.entries(contentsUnder(tree)).filter(([path]) => !path.includes("mlb_model"));
  return new Set(sources.flatMap(([, text]) => text?.match(ONLY_IF_NAMED) ?? []));
};

test("sleepers, waits, early steps, reasons and memories are only in the patch of a model that names them", async () => {
  const partsWith = async (code: string) =>
    [...partsIn(await applied(toyTree(), "--model", policy(`${TO_FIRST}\n${code}`)))].sort();
  expect(await partsWith("")).toEqual([]);
  expect(await partsWith("decision.nextStepMs = 50;")).toEqual(["early_work", "next_step", "wait_ms"]);
  expect(await partsWith(forTasks("if (task.awakePercent > 50) swapTasks(decision, task, task);"))).toEqual([
    "SCHED_INFO",
    "awake_percent",
    "sched_info",
  ]);
  expect([...partsIn(await applied(toyTree()))]).toEqual(
    expect.arrayContaining(["wake_cpu", "busy_ns", "stayed", "mlb_memor"]),
  );
});

test("of the shipped policies, only fair has a task moved that fell asleep after the snapshot", async () => {
  const glue = contentsUnder(await applied(toyTree()))["kernel/sched/mlb_migrate.c"];
  expect(glue).toMatch(/sched_mlb_expects_sleep\(.*\)\n\{\n\treturn step->params\.variant == \w+_FAIR;\n/);
});

test("the shipped model's page describes each variant, with its reasons and its stops", async () => {
  const page = contentsUnder(await applied(toyTree()))[PAGE];
  expect(page).toMatch(/^With variant set to listing or repaired\n-{39}\n\nThe paper's algorithm/m);
  expect(page).toMatch(/^With variant set to fair\n-+\n\nThe fair policy.*^- partner-is-thread: /ms);
  expect(page).toMatch(/^- no-contention: Nothing migrates without contention\.$/m);
});

test("an update takes the veto's hooks out and puts them back, and a removal leaves nothing", async () => {
  const [tree, model] = [await applied(toyTree()), ["--model", policy(TO_FIRST)]];
  await applied(tree, "--update", ...model);
  expect(contentsUnder(tree)).toEqual(contentsUnder(await applied(toyTree(), ...model)));
  expect(Object.keys(contentsUnder(tree))).not.toContain(VETO_HEADER);
  expect((await generate(tree, "--update", ...model)).stderr).toMatch(/^Nothing to change/);
  await applied(tree, "--update");
  expect(contentsUnder(tree)).toEqual(contentsUnder(await applied(toyTree())));
  await applied(tree, "--update", ...model);
  expect(contentsUnder(await applied(tree, "--remove"))).toEqual(contentsUnder(toyTree()));
});

test.each([
  ["git am", repository],
  ["patch -p1", () => {}],
])("a description stays text, with %s", async (_, prepare) => {
  const paragraphs = [
    `Été 日本: $(shell,touch x) {{x}} \\ \x1b[31m sched_mlb ${"endif ".repeat(300)}`,
    "---",
    "diff --git a/Makefile b/Makefile",
    "--- a/Makefile",
    "+++ b/Makefile",
    "Index: Makefile",
    `From ${"0".repeat(40)} Mon Sep 17 00:00:00 2001`,
    "# config X",
    ".. include:: /etc/passwd",
    "語".repeat(900),
    "The end.",
  ];
  const model = policy(TO_FIRST, "", `${paragraphs.map((text) => `// ${text}\n`).join("//\n")}`);
  const tree = toyTree();
  const git = prepare(tree);
  const series = await generate(tree, "--model", model);
  runPrinted(series, tree);
  const files = contentsUnder(tree);
  expect(files).toEqual(contentsUnder(await applied(toyTree(), "--model", model)));
  expect(files[PAGE]).not.toMatch(/^\.\. include/m);
  expect(files["init/Kconfig"]).toContain(Buffer.from("\n\t  Été 日本: $(shell").toString("latin1"));
  const message = messageOf(series.patches[Object.keys(series.patches).sort()[0]]);
  expect(message).not.toMatch(/.{999}/);
  expect(message).not.toContain("\x1b");
  if (git) expect(git("log", "--format=%B")).toMatch(/^> ---$.*^The end\.$/ms);
  expect(contentsUnder(await applied(tree, "--remove"))).toEqual(contentsUnder(toyTree()));
});
