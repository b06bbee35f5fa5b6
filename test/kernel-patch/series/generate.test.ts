import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { loadModel } from "../../../kernel-patch/model-copy/load.js";
import { generateSeries } from "../../../kernel-patch/series/generate.js";
import { PLATFORMS } from "../../../model/contention/platforms.js";
import { generate, repository } from "../../support/generate.js";
import { scratchDirectory, scratchFile } from "../../support/scratch.js";
import { contentsUnder, toyTree } from "../../support/toy-tree.js";

const FAIR = "kernel/sched/fair.c";
const STATS = "\tupdate_sd_lb_stats(env, &sds);\n";
const LOAD = "\tsds.total_load += sched_mlb_passed_over_load(env);\n";
const DETACH = "\t\tdetach_task(p, env);\n";

async function patched(edits, path, platform = PLATFORMS[0]) {
  const { files } = await generateSeries({ kernel: toyTree(edits), model: await loadModel(), platform });
  return files.get(path).toString("latin1");
}

function gitAm(tree, { out, patches }) {
  const git = repository(tree);
  git(
    "am",
    ...Object.keys(patches)
      .sort()
      .map((name) => join(out, name)),
  );
  return git;
}

afterEach(() => vi.unstubAllEnvs());

test("writes the same six patches every time, unsigned, and leaves the tree alone", async () => {
  const tree = toyTree();
  const before = contentsUnder(tree);
  const [first, second] = [await generate(tree), await generate(toyTree())];
  expect(first.code).toBe(0);
  expect(
    Object.keys(first.patches)
      .map((name) => name.slice(0, 5))
      .sort(),
  ).toEqual(["0001-", "0002-", "0003-", "0004-", "0005-", "0006-"]);
  expect(second.patches).toEqual(first.patches);
  expect(Object.values(first.patches).join("")).not.toContain("Signed-off-by");
  expect(contentsUnder(tree)).toEqual(before);
});

test.each([
  ["with a top folder", (tree) => ["-C", dirname(tree), "--", basename(tree)]],
  ["without one", (tree) => ["-C", tree, "."]],
])("reads a tarball %s", async (_, members) => {
  const tree = toyTree();
  const tarball = join(scratchDirectory(), "linux:source");
  execFileSync("tar", ["--force-local", "-czf", tarball, ...members(tree)]);
  expect((await generate(tarball)).patches).toEqual((await generate(tree)).patches);
  expect(await generate(tarball, "--apply")).toMatchObject({ code: 2, patches: undefined });
});

test("keeps bytes that are not UTF-8, and a last line with no end, through git am", async () => {
  const edits = { [FAIR]: ["toy(p);", "toy(p); /* caf\xe9 */"], "kernel/sched/Makefile": [/\n$/, ""] };
  const [tree, applied] = [toyTree(edits), toyTree(edits)];
  gitAm(tree, await generate(applied, "--apply"));
  expect(contentsUnder(applied)).toEqual(contentsUnder(tree));
  expect(contentsUnder(tree)[FAIR]).toContain("toy(p); /* caf\xe9 */\n");
  expect(contentsUnder(tree)["kernel/sched/Makefile"]).toMatch(/^obj-y \+= toy.o\nobj-/);
});

describe("an anchor", () => {
  test.each([
    ["spread over lines", "\tupdate_sd_lb_stats(env,\n\t\t& sds);\n"],
    ["also named in a comment", `\t/*\n${STATS}}\n\t */\n${STATS}`],
    ["with a comment that runs on", "\tupdate_sd_lb_stats(env, &sds); /* one\n\t * two */\n"],
    ["after a string that looks like a comment", `\tsay("/*");\n${STATS}`],
  ])("is found when %s", async (_, code) => {
    expect(await patched({ [FAIR]: [STATS, code] }, FAIR)).toContain(`${code}${LOAD}\ttoy(env);`);
  });

  test("is found in its loop, and not after it", async () => {
    const fair = await patched({}, FAIR);
    expect(fair).toContain(
      "(tasks)) {\n\t\tlong sched_mlb_imbalance = env->imbalance;\n\n\t\tif (toy_is_heavy",
    );
    expect(fair).toContain(`sched_mlb_imbalance))\n\t\t\tgoto next;\n\n${DETACH}next:`);
  });

  test.each(["if (!ld_moved) {", "if (ld_moved) {"])("is found in the form %s", async (form) => {
    const fair = await patched({ [FAIR]: ["\n\tif (!ld_moved) {", `\t${form}`] }, FAIR);
    expect(fair).toContain(`sched_mlb_passes_over(&env, this_rq))\n\t\tgoto redo;\n\n\t${form}`);
  });

  test("is found in a function with its later name", async () => {
    const fair = await patched({ [FAIR]: ["rebalance_domains", "sched_balance_domains"] }, FAIR);
    expect(fair).toContain("\ttoy(rq);\n\n\tsched_mlb_trigger();\n}");
  });

  test("does not part a statement from its comment", async () => {
    const core = "kernel/sched/core.c";
    const text = await patched({ [core]: ["\tperf_event", "\t/* Why. */\n\tperf_event"] }, core);
    expect(text).toContain("\tsched_mlb_account(rq, prev);\n\t/* Why. */\n\tperf_event");
  });
});

test.each([
  ["unsigned int h_nr_running;", "return READ_ONCE(rq->cfs.h_nr_running);"],
  [
    "unsigned int h_nr_running; unsigned int h_nr_delayed;",
    "h_nr_running) - READ_ONCE(rq->cfs.h_nr_delayed);",
  ],
  [
    "unsigned int h_nr_queued; unsigned int h_nr_runnable; unsigned int h_nr_delayed;",
    "return READ_ONCE(rq->cfs.h_nr_runnable);",
  ],
])("counts runnable tasks in a tree with %s", async (fields, code) => {
  const edits = { "kernel/sched/sched.h": ["unsigned int h_nr_running; ", `${fields} int other; `] };
  expect(await patched(edits, "kernel/sched/mlb_internal.h")).toContain(code);
});

test.each([
  ["", "task_group(p)->cfs_rq[cpu]->throttle_count"],
  [
    "struct cfs_rq *tg_cfs_rq(struct task_group *tg, int cpu);",
    "tg_cfs_rq(task_group(p), cpu)->throttle_count",
  ],
])("reaches a group's runqueue in a tree that declares %j", async (declaration, code) => {
  const edits = { "kernel/sched/sched.h": [/$/, `/* tg_cfs_rq() */ ${declaration}\n`] };
  expect(await patched(edits, "kernel/sched/mlb_internal.h")).toContain(code);
});

test.each([
  ["mlb_veto.c", ["idle_h_nr_running", "h_nr_idle"], "cfs.idle_h_nr_running)", "cfs.h_nr_idle)"],
  ["mlb_veto.c", [/$/, "struct task_group { int idle; };\n"], "{\n\treturn task_has_idle", "tg->idle > 0"],
  ["mlb_fair.h", [/$/, "#define SCHED_NR_MIGRATE_BREAK 8\n"], "= sched_nr_migrate_break;", "_MIGRATE_BREAK;"],
])("the veto's %s follows the tree's names, case %#", async (file, edit, without, withIt) => {
  expect(await patched({}, `kernel/sched/${file}`)).toContain(without);
  expect(await patched({ "kernel/sched/sched.h": edit }, `kernel/sched/${file}`)).toContain(withIt);
});

test("fair.c gains at most 15 lines", async () => {
  const lines = (text) => text.split("\n").length;
  expect(lines(await patched({}, FAIR)) - lines(contentsUnder(toyTree())[FAIR])).toBeLessThanOrEqual(15);
});

test("only a tree that is newer than any tested gets a warning, which names --check", async () => {
  const newer = await generate(toyTree({ Makefile: ["VERSION = 6", "VERSION = 99"] }));
  expect(newer.code).toBe(0);
  expect(newer.stderr).toMatch(/warning: Linux 99\.9\.3 is newer than .* --check/);
  expect((await generate(toyTree())).stderr).not.toContain("warning");
});

describe("bad input writes nothing", () => {
  const second = "\nstatic void sched_balance_domains(struct rq *rq)\n{\n}\n";
  test.each([
    [
      [STATS, ""],
      "fair.c:28: missing anchor: cannot find `update_sd_lb_stats(env, &sds);` in find_busiest_group()",
    ],
    [
      [STATS, STATS + STATS],
      "fair.c:30: ambiguous anchor: found `update_sd_lb_stats(env, &sds);` in find_busiest_group() 2 times, on lines 29, 30",
    ],
    [
      [STATS, `\tif (p)\n\t${STATS}`],
      "fair.c:30: missing anchor: `update_sd_lb_stats(env, &sds);` in find_busiest_group() is under a condition",
    ],
    [[STATS, `#ifdef X\n${STATS}#endif\n`], "is under a condition"],
    [
      [DETACH, ""],
      "fair.c:15: missing anchor: cannot find `detach_task(p, env);` in the `while` of detach_tasks()",
    ],
    [[DETACH, `\t\tif (p) {\n${DETACH}\t\t}\n`], "in the `while` of detach_tasks() is under a condition"],
    [["toy_skip();\n\t}", "toy_skip();"], "fair.c:15: the `while` of detach_tasks() has no end"],
    [["!ld_moved", "other"], "cannot find `if (!ld_moved) {` or `if (ld_moved) {` in load_balance()"],
    [[/\*this_rq/g, "*rq"], "fair.c:38: missing anchor: load_balance() has no parameter named this_rq"],
    [
      ["rebalance_domains", "other"],
      "fair.c: missing anchor: cannot find the function rebalance_domains() or sched_balance_domains()",
    ],
    [
      [/$/, second],
      "ambiguous anchor: found the function rebalance_domains() or sched_balance_domains() 2 times",
    ],
    [["toy(rq);", "sched_mlb_trigger();"], "fair.c:50: the tree is already patched"],
    [[/\n/g, "\r\n"], "fair.c:1: lines end in CRLF"],
  ])("an edit of fair.c, case %#", async (edit, message) => {
    const tree = toyTree({ [FAIR]: edit });
    const before = contentsUnder(tree);
    expect(await generate(tree, "--apply")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
      patches: undefined,
    });
    expect(contentsUnder(tree)).toEqual(before);
  });

  test.each([
    [
      "an empty folder",
      () => scratchDirectory(),
      "not a Linux source tree: it has no Makefile and no kernel/sched/fair.c",
    ],
    [
      "a missing path",
      () => join(scratchDirectory(), "none"),
      "none: cannot read it: no such file or directory",
    ],
    ["a text file", () => scratchFile("notes", "x".repeat(2000)), "notes: cannot unpack it as a tarball"],
    ["an empty name", () => "", "Expected a path"],
    [
      "an old kernel",
      () => toyTree({ "kernel/sched/sched.h": ["lockdep", "old"] }),
      "mlb needs Linux 5.15 or later",
    ],
  ])("%s", async (_, kernel, message) => {
    expect(await generate(kernel())).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
      patches: undefined,
    });
  });

  test("a tree that cannot take one of the new files", async () => {
    const tree = toyTree();
    mkdirSync(join(tree, "include/trace"));
    writeFileSync(join(tree, "include/trace/events"), "a file where a folder belongs");
    const before = contentsUnder(tree);
    expect(await generate(tree, "--apply")).toMatchObject({ code: 2, patches: undefined });
    expect(contentsUnder(tree)).toEqual(before);
  });

  test("a platform with no constants, for one of the paper's variants", async () => {
    const { name } = PLATFORMS.find(({ constants }) => constants === undefined);
    expect(await generate(toyTree(), "--platform", name, "--param", "variant=repaired")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("mlb calibrate"),
    });
  });
});

describe("--signoff", () => {
  function useIdentity(config) {
    for (const name of [
      "GIT_COMMITTER_NAME",
      "GIT_COMMITTER_EMAIL",
      "GIT_AUTHOR_NAME",
      "GIT_AUTHOR_EMAIL",
      "EMAIL",
    ])
      vi.stubEnv(name, undefined);
    vi.stubEnv("GIT_CONFIG_NOSYSTEM", "1");
    vi.stubEnv("GIT_CONFIG_GLOBAL", scratchFile("gitconfig", config));
  }

  test("signs as git would, and makes the user the author", async () => {
    useIdentity('[user]\nname = "Tëst, \\"{{user}}\\" $(id) Account"\nemail = account@test.invalid\n');
    const tree = toyTree();
    const git = gitAm(tree, await generate(tree, "--signoff"));
    const identity = 'Tëst, "{{user}}" $(id) Account <account@test.invalid>';
    expect(git("log", "-5", "--format=%an <%ae>|%(trailers:separator=;)")).toBe(
      `${identity}|Signed-off-by: ${identity}\n`.repeat(5),
    );
  });

  test("never guesses an identity", async () => {
    useIdentity("");
    expect(await generate(toyTree(), "--signoff")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("user.name"),
      patches: undefined,
    });
  });
});

test("the platform's constants, events and CPU reach the C, and its text stays text", async () => {
  const hostile = '"*/\n#error {{x}}';
  const platform = {
    ...PLATFORMS[0],
    name: hostile,
    fullEvent: { ...PLATFORMS[0].fullEvent, name: hostile },
  };
  expect(await patched({}, "kernel/sched/mlb_params.c", platform)).toContain(
    "inclination_ppm_param = {\n\t.value = 770000,",
  );
  const events = await patched({}, "kernel/events/sched_mlb.c", platform);
  for (const code of [
    'name = "__/__error___x__";\n',
    "= 0x0ULL,\n\t\t.per_core\t= true,",
    "= 0x3004003f7ULL,",
    "case 0x2a:",
    "/* __/__error___x__ */",
  ]) {
    expect(events).toContain(code);
  }
});

test("consecutive CPU models share one case label", async () => {
  const cpu = { ...PLATFORMS[0].cpu, models: [0x3e, 0x11, 0x10, 0x12, 0x3e] };
  const events = await patched({}, "kernel/events/sched_mlb.c", { ...PLATFORMS[0], cpu });
  expect(events).toContain("{\n\tcase 0x10 ... 0x12:\n\tcase 0x3e:\n\t\treturn true;");
});
