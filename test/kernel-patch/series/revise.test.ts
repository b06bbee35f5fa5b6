import { execFileSync } from "node:child_process";
import { chmodSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { STAMP_FILE } from "../../../kernel-patch/series/plan.js";
import { checksumOf, formatStamp, parseStamp } from "../../../kernel-patch/series/stamp.js";
import { UNSTAMPED_HOOKS } from "../../../kernel-patch/series/unstamped.js";
import { PLATFORMS } from "../../../model/contention/platforms.js";
import { seriesForGuest } from "../../../verify/live/live-kernel.js";
import { mlb } from "../../support/cli.js";
import { applied, generate, refusal, repository, runPrinted } from "../../support/generate.js";
import { scratchDirectory, scratchFile } from "../../support/scratch.js";
import { contentsUnder, editFile, toyTree } from "../../support/toy-tree.js";

const FAIR = "kernel/sched/fair.c";
const CORE = "kernel/sched/core.c";
const MAKEFILE = "kernel/sched/Makefile";
const I7 = ["--platform", "i7-2600"];

const fresh = async (...flags) => contentsUnder(await applied(toyTree(), ...flags));

async function editedModel() {
  const model = join(scratchDirectory(), "model");
  await mlb("init", model);
  editFile(model, "paper/tasks.ts", ["> step.decision.average;", "> step.decision.average >>> 1;"]);
  return ["--model", model];
}

function platformFile() {
  const constants = { inclinationPpm: 123, baselinePpm: 456 };
  return scratchFile("mine.json", JSON.stringify({ mlbPlatform: 1, ...PLATFORMS[0], constants }));
}

afterEach(() => vi.unstubAllEnvs());

test("a patched tree is refused with the two ways forward, by mlb live too", async () => {
  const tree = await applied(toyTree());
  const ways = /already patched.*mlb generate --update.*mlb generate --remove/;
  expect(await refusal(tree)).toMatch(ways);
  await expect(seriesForGuest(tree, undefined)).rejects.toThrow(ways);
});

test.each([
  ["a plain tree", {}],
  ["a last line with no end", { [MAKEFILE]: [/\n$/, ""] }],
  [
    "blank lines where the hooks bring one",
    { [MAKEFILE]: [/$/, "\n"], [FAIR]: ["toy(rq);\n", "toy(rq);\n\n"] },
  ],
  ["a vendor's indentation", { [CORE]: ["\tperf_event", "        perf_event"] }],
  ["bytes that are not UTF-8", { [FAIR]: ["toy(p);", "toy(p); /* caf\xe9 */"] }],
])("an update gives a fresh tree's bytes and a removal the first ones: %s", async (_, edits) => {
  const [tree, model] = [toyTree(edits), await editedModel()];
  chmodSync(join(tree, FAIR), 0o600);
  await applied(tree);
  await applied(tree, "--update", ...model);
  expect(contentsUnder(tree)).toEqual(contentsUnder(await applied(toyTree(edits), ...model)));
  expect((await mlb("generate", "--kernel", tree, "--remove", "--apply")).code).toBe(0);
  expect(contentsUnder(tree)).toEqual(contentsUnder(toyTree(edits)));
  expect(statSync(join(tree, FAIR)).mode & 0o777).toBe(0o600);
});

test.each([
  ["git am", repository],
  ["patch -p1", () => {}],
])("%s takes the series, the update and the removal, with no cache between them", async (tool, prepare) => {
  const edits = { [MAKEFILE]: [/\n$/, ""] };
  const [tree, model] = [toyTree(edits), await editedModel()];
  prepare(tree);
  runPrinted(await generate(tree), tree);
  vi.stubEnv("XDG_CACHE_HOME", scratchDirectory());
  const update = await generate(tree, "--update", ...model);
  expect(Object.values(update.patches)).toEqual([
    expect.stringMatching(/Subject: \[PATCH\] sched\/mlb: .*change:\n\n - mlb_is_intensive_task\(\)\n---\n/s),
  ]);
  expect(runPrinted(update, tree)).toContain(tool);
  expect(contentsUnder(tree)).toEqual(contentsUnder(await applied(toyTree(edits), ...model)));
  editFile(tree, "kernel/sched/mlb.h", "");
  if (tool === "git am") prepare(tree);
  expect(runPrinted(await generate(tree, "--remove", "--force"), tree)).toContain(tool);
  expect(contentsUnder(tree)).toEqual(contentsUnder(toyTree(edits)));
});

test("an update with nothing to change says so", async () => {
  expect(await generate(await applied(toyTree()), "--update", "--apply")).toMatchObject({
    code: 0,
    stdout: "",
    stderr: expect.stringMatching(/^Nothing to change.*\n$/),
    patches: undefined,
  });
});

test("a patched tarball gives its tree's patches", async () => {
  const [tree, tarball] = [await applied(toyTree()), join(scratchDirectory(), "linux.tar")];
  execFileSync("tar", ["-cf", tarball, "-C", tree, "."]);
  const { patches } = await generate(tarball, "--remove");
  expect(Object.keys(patches)).toHaveLength(1);
  expect(patches).toEqual((await generate(tree, "--remove")).patches);
});

test("the user's own edits stay, even right beside a hook", async () => {
  const edit = (tree) => {
    editFile(tree, FAIR, ["\n\treturn 1;", "\tmine();\n\n\treturn 1;"]);
    editFile(tree, CORE, [/^/, "/* Mine, for sched_mlb. */\n"]);
    editFile(tree, MAKEFILE, [/$/, "obj-y += mine.o\n"]);
    return tree;
  };
  const tree = await applied(edit(await applied(toyTree())), "--update", ...I7);
  expect(contentsUnder(tree)).toEqual(contentsUnder(edit(await applied(toyTree(), ...I7))));
  expect(contentsUnder(await applied(tree, "--remove"))).toEqual(contentsUnder(edit(toyTree())));
});

test("the user's own use of MLB outlasts an update, and stops a removal", async () => {
  const tree = await applied(toyTree());
  const use = "#ifdef CONFIG_SCHED_MLB\nint with;\n#else\nint without;\n#endif\n";
  editFile(tree, CORE, [/$/, use]);
  expect(contentsUnder(await applied(tree, "--update", ...I7))[CORE]).toContain(use);
  expect(await refusal(tree, "--remove")).toContain("core.c:18-22\n");
  await applied(tree, "--remove", "--force");
  expect(contentsUnder(tree)).toEqual(contentsUnder(toyTree({ [CORE]: [/$/, "int without;\n"] })));
});

test.each([
  ["kernel/sched/mlb_core.c", [/$/, "/* Mine. */\n"]],
  ["kernel/sched/mlb_core/policy.c", [/$/, "/* Mine. */\n"]],
  ["kernel/events/sched_mlb.c", ["0x1b7", "0x1b8"]],
  ["Documentation/scheduler/sched-mlb.rst", [/$/, "Mine.\n"]],
  [STAMP_FILE, [/^(file|hook) .*\n/gm, ""]],
  [FAIR, ["this_rq))\n\t\tgoto redo;", "this_rq)) {\n\t\tmine();\n\t\tgoto redo;\n\t}"]],
  [FAIR, ["\t\tgoto redo;", "\t\tmine();\n$&"]],
  [FAIR, ["= env->imbalance;", "= env->imbalance + 1;"]],
  [FAIR, ["_imbalance))", "_imbalance) && mine)"]],
  [FAIR, ["\tsched_mlb_trigger();", "\tif (mine)\n\tsched_mlb_trigger();"]],
  [FAIR, ["sched_mlb_trigger();", "/* sched_mlb_trigger(); */"]],
  [FAIR, ["\tsched_mlb_trigger();\n", "#if 0\n$&#endif\n"]],
  [CORE, ["\tsched_mlb_account(rq, prev);\n", ""]],
  ["include/linux/sched.h", ["stamp;\n", "stamp;\n\tu32 mine;\n"]],
  ["include/linux/sched.h", ["\tmlb;\n", "\tmlb;\n\tint mine;\n"]],
  ["init/Kconfig", ["PERF_EVENTS\n", "PERF_EVENTS\n\tdefault y\n"]],
  ["init/Kconfig", ["say N.\n", "say N.\n\n\t  Mine.\n"]],
  [MAKEFILE, ["mlb_core.o", "mlb_core.o mine.o"]],
  [MAKEFILE, [/.*mlb_core.o\n/, ""]],
  ["kernel/sched/mlb_model/paper/tasks.ts", [/$/, "// Mine.\n"]],
  ["kernel/sched/mlb_model/more/mine.ts", "// Mine.\n"],
  [MAKEFILE, ["mlb_debug.o", "mlb_debug.o mine.o"]],
])("a hand edit of %s is discarded only with --force, case %#", async (path, edit) => {
  const goals = { "--update": await fresh(), "--remove": contentsUnder(toyTree()) };
  for (const [flag, goal] of Object.entries(goals)) {
    const tree = await applied(toyTree());
    editFile(tree, path, edit);
    expect(await refusal(tree, flag)).toMatch(new RegExp(`edited by hand.*\n.*${path}.*--force`, "s"));
    expect((await generate(tree, flag, "--force", "--apply")).stderr).toContain("warning: --force discards");
    expect(contentsUnder(tree)).toEqual(goal);
  }
});

describe("the platform", () => {
  test.each([
    ["that ships", () => "i7-2600"],
    ["from a file that is gone", platformFile],
  ])("%s is kept by an update", async (_, platform) => {
    const [name, model] = [platform(), await editedModel()];
    const [tree, goal] = [
      await applied(toyTree(), "--platform", name),
      await fresh("--platform", name, ...model),
    ];
    if (name.endsWith(".json")) rmSync(name);
    expect((await generate(tree, "--update", "--apply", ...model)).stderr).toContain("(kept from the tree)");
    expect(contentsUnder(tree)).toEqual(goal);
  });

  test("changes when another is named, and the commit says so", async () => {
    const tree = await applied(toyTree());
    const { stderr, patches } = await generate(tree, "--update", "--apply", ...I7);
    expect(stderr).toContain("i7-2600 (in place of the tree's)");
    expect(Object.values(patches)[0]).toContain('platform\n"i7-2600"');
    expect(contentsUnder(tree)).toEqual(await fresh(...I7));
  });

  test.each(["later-cpu", '{"name":"*/"}'])("is asked for when the stamp has %s", async (platform) => {
    const tree = await applied(toyTree());
    editFile(tree, STAMP_FILE, ["e5-2690", platform]);
    expect(await refusal(tree, "--update", "--force")).toMatch(/mlb.sum: .*name it with --platform/);
  });
});

describe("a series from another release", () => {
  /** It has a file and a hooked file that this one lacks, lacks one file, and has another trigger. */
  async function otherRelease(extraFiles = []) {
    const tree = await applied(toyTree());
    const stamp = parseStamp(contentsUnder(tree)[STAMP_FILE]);
    const files = new Map([...stamp.files, ["lib/mlb/old.c", "x"], ...extraFiles]);
    for (const path of ["kernel/sched/mlb.c", "kernel/sched/mlb_old.c"]) {
      editFile(tree, path, "Old.\n");
      files.set(path, checksumOf("Old.\n"));
    }
    rmSync(join(tree, "kernel/sched/mlb_debug.c"));
    files.delete("kernel/sched/mlb_debug.c");
    const [trigger, exit] = ["\tsched_mlb_trigger();", "\tsched_mlb_exit();"];
    editFile(tree, FAIR, [trigger, exit]);
    editFile(tree, "kernel/exit.c", `\tstock();\n\n${exit}\n`);
    const hook = stamp.hooks.find(({ checksum }) => checksum === checksumOf(trigger));
    const old = { ...hook, checksum: checksumOf(exit), definition: "old" };
    const hooks = [...stamp.hooks.filter((other) => other !== hook), old, { ...old, path: "kernel/exit.c" }];
    editFile(tree, STAMP_FILE, formatStamp({ ...stamp, files, hooks }));
    return tree;
  }
  const stock = { "kernel/exit.c": "\tstock();\n" };

  test("is updated and removed without --force", async () => {
    expect(contentsUnder(await applied(await otherRelease(), "--update"))).toEqual({
      ...(await fresh()),
      ...stock,
    });
    const removed = await applied(await otherRelease(), "--remove");
    expect(contentsUnder(removed)).toEqual({ ...contentsUnder(toyTree()), ...stock });
  });

  test("does not lose a user's file to one of the same name", async () => {
    const tree = await otherRelease();
    editFile(tree, "kernel/sched/mlb_debug.c", "Mine.\n");
    expect(await refusal(tree, "--update")).toContain("mlb_debug.c");
  });

  test("cannot have the kernel's files deleted, or any outside the tree", async () => {
    const outside = scratchFile("mlb.c", "Mine.\n");
    const tree = await otherRelease(
      [
        `../..${outside}`,
        `kernel/sched/mlb_model/../../../../..${outside}`,
        "kernel/sched/mlb_model/../sched.h",
        "kernel/sched/sched.h",
      ].map((path) => [path, "x"]),
    );
    await applied(tree, "--remove", "--force");
    expect(contentsUnder(tree)).toEqual({ ...contentsUnder(toyTree()), ...stock });
    expect(statSync(outside).size).toBe(6);
  });
});

describe("a series with the veto in can_migrate_task()", () => {
  const HEADER = "kernel/sched/mlb_fair.h";
  const FIRST_HELP =
    "\t  Gathers memory-intensive tasks on a few CPUs, so that fewer of them\n" +
    "\t  run at once and contend for memory. It measures each task's memory\n" +
    "\t  traffic with two perf counters on every CPU.\n\n";

  /** fair.c, Kconfig, the Makefile and their lines in the stamp are as those releases wrote them. */
  async function earlierRelease() {
    const tree = await applied(toyTree());
    const stamp = parseStamp(contentsUnder(tree)[STAMP_FILE]);
    editFile(tree, FAIR, contentsUnder(toyTree())[FAIR]);
    for (const [line, hook] of [
      ['#include "sched.h"\n', '#include "mlb.h"\n'],
      [
        "~LBF_ALL_PINNED;\n",
        "\n\tif (sched_mlb_vetoes(p, env->src_rq, env->dst_rq, &env->tasks))\n\t\treturn 0;\n",
      ],
      ["\ttoy(rq);\n", "\n\tsched_mlb_trigger();\n"],
    ])
      editFile(tree, FAIR, [line, line + hook]);
    editFile(tree, "init/Kconfig", [/\t {2}This is experimental.*?switch does\.\n\n/s, ""]);
    editFile(tree, "init/Kconfig", [/\t {2}Measures each.*?\n\n(?=\t {2}It stays off)/s, FIRST_HELP]);
    editFile(tree, MAKEFILE, [/mlb_core\.o\n.*mlb\.o/, "mlb.o mlb_core.o"]);
    editFile(tree, "init/Kconfig", ["\tselect SCHED_INFO\n", ""]);
    editFile(tree, MAKEFILE, [/.*mlb_memory\.o.*\n(.*\n.*mlb_debug\.o).*/, "$1"]);
    rmSync(join(tree, HEADER));
    const files = new Map([...stamp.files].filter(([path]) => path !== HEADER));
    editFile(tree, STAMP_FILE, formatStamp({ ...stamp, files, hooks: UNSTAMPED_HOOKS }));
    return tree;
  }

  test("is updated and removed without --force", async () => {
    expect(contentsUnder(await applied(await earlierRelease(), "--update"))).toEqual(await fresh());
    expect(contentsUnder(await applied(await earlierRelease(), "--remove"))).toEqual(
      contentsUnder(toyTree()),
    );
  });

  test("has its hooks known without a stamp too", async () => {
    const tree = await earlierRelease();
    rmSync(join(tree, STAMP_FILE));
    expect(contentsUnder(await applied(tree, "--update", "--platform", "e5-2690"))).toEqual(await fresh());
  });

  test("needs --force if that veto was edited", async () => {
    const tree = await earlierRelease();
    editFile(tree, FAIR, ["&env->tasks))", "&env->tasks) && mine)"]);
    expect(await refusal(tree, "--update")).toMatch(/edited by hand.*fair.c/s);
    expect(contentsUnder(await applied(tree, "--update", "--force"))).toEqual(await fresh());
  });
});

describe("a series with no stamp", () => {
  async function unstamped(...flags) {
    const tree = await applied(toyTree(), ...flags);
    rmSync(join(tree, STAMP_FILE));
    return tree;
  }

  test("gains one from an update, where its files are what mlb writes", async () => {
    const flags = ["--platform", platformFile(), ...(await editedModel())];
    const tree = await unstamped(...flags);
    expect(await refusal(tree, "--update")).toContain("cannot tell which platform");
    expect(contentsUnder(await applied(tree, "--update", ...flags))).toEqual(await fresh(...flags));
  });

  test("leaves the blank line with which Linux ends the trigger's function", async () => {
    const edits = { [FAIR]: ["toy(rq);\n", "rq->next_balance = next_balance;\n\n"] };
    const tree = await applied(toyTree(edits));
    rmSync(join(tree, STAMP_FILE));
    expect(contentsUnder(await applied(tree, "--remove", "--force"))).toEqual(contentsUnder(toyTree(edits)));
  });

  test("needs --force for a core from an unknown model", async () => {
    const model = await editedModel();
    const tree = await unstamped(...model);
    expect(await refusal(tree, "--update", ...I7)).toMatch(
      /has no checksums.*mlb_core\/paper_tasks.c.*--force/s,
    );
    expect((await generate(tree, "--remove", ...model)).stderr).not.toContain("mlb_core");
    expect(contentsUnder(await applied(tree, "--remove", "--force"))).toEqual(contentsUnder(toyTree()));
  });
});

test.each([
  [["--update"], "not patched with MLB, so there is nothing to update; leave out --update"],
  [["--remove"], "nothing to remove"],
  [["--update", "--remove"], "cannot be used with"],
  [["--force"], "needs '--update' or '--remove'"],
])("%j on a clean tree is refused", async (flags, message) => {
  expect(await refusal(toyTree(), ...flags)).toContain(message);
});

test.each([["--apply"], ["--remove"]])("%s alone needs --out", async (flag) => {
  expect(await mlb("generate", "--kernel", toyTree(), flag)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("required option '--out <dir>'"),
  });
});

test("a removal whose patch cannot be written leaves the tree patched", async () => {
  const [tree, out] = [await applied(toyTree()), join(scratchFile("file", ""), "out")];
  expect((await mlb("generate", "--kernel", tree, "--out", out, "--remove", "--apply")).code).toBe(2);
  expect(contentsUnder(tree)).toEqual(await fresh());
});
