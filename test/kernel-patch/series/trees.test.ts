// The trees that users bring: each works, or gets its real cause and the next step.
import { execFileSync, spawnSync } from "node:child_process";
import { realpathSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { shellQuote } from "../../../model/basics/safe-text.js";
import { MLB_ARGS, mlb } from "../../support/cli.js";
import { applied, generate, refusal, repository, runPrinted } from "../../support/generate.js";
import { scratchDirectory } from "../../support/scratch.js";
import { contentsUnder, editFile, toyTree } from "../../support/toy-tree.js";

function folderWith(files) {
  const root = scratchDirectory();
  for (const [path, text] of Object.entries(files)) editFile(root, path, text);
  return root;
}

describe("the printed command", () => {
  test.each([
    ["", "git am '"],
    ["linux", "git am --directory=linux '"],
    ["-bsp/it's $(a) kérnel", "git am --directory='-bsp/it'\\''s $(a) kérnel' '"],
  ])("commits the series in the folder %j of a repository", async (folder, start) => {
    const root = scratchDirectory();
    const tree = toyTree({}, join(root, folder));
    const git = repository(root);
    expect(runPrinted(await generate(tree), tree).slice(0, start.length)).toBe(start);
    expect(contentsUnder(tree)).toEqual(contentsUnder(await applied(toyTree())));
    runPrinted(await generate(tree, "--remove"), tree);
    expect(git("rev-list", "--count", "HEAD")).toBe("8\n");
    expect(git("diff", "HEAD~7") + git("status", "--porcelain")).toBe("");
  });

  test.each([
    ["in no repository", () => {}],
    ["untracked in a repository", (root) => repository(root)],
    [
      "ignored in a repository",
      (root) => {
        editFile(root, ".gitignore", "linux\n");
        repository(root);
      },
    ],
  ])("is patch -p1 for a tree that is %s", async (_, prepare) => {
    const root = folderWith({ README: "A board.\n" });
    prepare(root);
    const tree = toyTree({}, join(root, "linux"));
    const result = await generate(tree);
    expect(result.stderr).toContain("Use --apply or patch -p1, since git does not track this tree");
    runPrinted(result, tree);
    expect(contentsUnder(tree)).toEqual(contentsUnder(await applied(toyTree())));
  });

  test("is patch -p1 where git am would stop at uncommitted changes", async () => {
    const tree = toyTree();
    const git = repository(tree);
    await applied(tree);
    expect(runPrinted(await generate(tree, "--remove"), tree)).toContain("| patch -p1");
    expect(git("status", "--porcelain")).toBe("");
    editFile(tree, "staged", "");
    git("add", "staged");
    expect(runPrinted(await generate(tree), tree)).toContain("| patch -p1");
  });

  test("is not upset by the same patches under an earlier release's numbers, which go", async () => {
    const [tree, out] = [toyTree(), scratchDirectory()];
    editFile(out, "0001-sched-mlb-Add-the-core-of-memory-aware-load-balancing.patch", "Old.\n");
    editFile(out, "0001-mine.patch", "Mine.\n");
    expect((await mlb("generate", "--kernel", tree, "--out", out)).stderr).toContain(
      "also holds 0001-mine.patch\n",
    );
    expect(contentsUnder(out)).toEqual({ ...(await generate(tree)).patches, "0001-mine.patch": "Mine.\n" });
  });

  test("leaves out the patches of earlier runs", async () => {
    const [tree, out] = [toyTree(), scratchDirectory()];
    const git = repository(tree);
    for (const flags of [[], ["--update", "--platform", "i7-2600"], ["--remove"], []]) {
      runPrinted(await mlb("generate", "--kernel", tree, "--out", out, ...flags), tree);
    }
    expect(git("rev-list", "--count", "HEAD")).toBe("15\n");
    expect(contentsUnder(tree)).toEqual(contentsUnder(await applied(toyTree())));
  });
});

test("--kernel . --apply names the folder in full", () => {
  const cwd = toyTree();
  const args = [...MLB_ARGS, "generate", "--kernel", ".", "--out", scratchDirectory(), "--apply"];
  expect(spawnSync(process.execPath, args, { cwd, encoding: "utf8" }).stderr).toContain(
    `\nApplied to ${realpathSync(cwd)}. Build it`,
  );
});

describe("an alternative scheduler", () => {
  const around = (opening) => ({ "include/linux/sched.h": [/.*\*sched_class;\n/, `${opening}\n$&#endif\n`] });
  test.each([
    ["CONFIG_SCHED_ALT", around("#ifndef CONFIG_SCHED_ALT")],
    ["CONFIG_SCHED_MUQSS", around("#ifdef CONFIG_SCHED_MUQSS\n\tint deadline;\n#else /* CFS */")],
    ["CONFIG_SCHED_NOVEL", around("#if !defined(CONFIG_SCHED_NOVEL)")],
    [
      "CONFIG_SCHED_PDS",
      {
        "kernel/sched/Makefile": [/^/, "obj-$(CONFIG_SCHED_PDS) += pds.o\n"],
        "kernel/sched/fair.c": [/ld_moved/g, "X"],
      },
    ],
  ])("is named as the cause: %s", async (option, edits) => {
    expect(await refusal(toyTree(edits))).toMatch(
      new RegExp(`:\\d+: .*${option}.*MLB needs the fair scheduler`),
    );
  });

  test("that leaves the anchors alone gets a warning", async () => {
    expect(await generate(toyTree({ "init/Kconfig": ["FIRST", "SCHED_ALT"] }))).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/warning: .*CONFIG_SCHED_ALT.*MLB needs the fair scheduler/),
    });
  });

  test("is not blamed for another condition", async () => {
    expect(await refusal(toyTree(around("#ifdef CONFIG_SMP")))).toContain("is under a condition");
  });
});

test.each([
  ["no Documentation", (tree) => rmSync(join(tree, "Documentation"), { recursive: true })],
  ["no index", (tree) => rmSync(join(tree, "Documentation/scheduler/index.rst"))],
  ["an index of its own", (tree) => editFile(tree, "Documentation/scheduler/index.rst", "Ours\n")],
])("a tree with %s goes without the page, through an update and a removal", async (_, strip) => {
  const tree = toyTree();
  strip(tree);
  const before = contentsUnder(tree);
  const { stderr, patches } = await generate(tree, "--apply");
  expect(stderr).toMatch(/warning: .*index.rst: .*without its documentation/);
  expect(
    Object.values(patches)
      .join("")
      .match(/PATCH \d\/\d/g)
      .sort(),
  ).toEqual(["PATCH 1/5", "PATCH 2/5", "PATCH 3/5", "PATCH 4/5", "PATCH 5/5"]);
  await applied(tree, "--update", "--platform", "i7-2600");
  expect(contentsUnder(await applied(tree, "--remove"))).toEqual(before);
});

describe("a vendor's old kernel", () => {
  const FS_H = "include/linux/fs.h";
  const STREAM_OPEN = "int stream_open(struct inode *inode, struct file *filp);\n";
  function vendorTree(version, files) {
    const tree = toyTree({ Makefile: [/6\nPATCHLEVEL = 9/, version.replace(".", "\nPATCHLEVEL = ")] });
    for (const [path, text] of Object.entries(files)) editFile(tree, path, text);
    return tree;
  }

  test.each([
    ["4.18", { [FS_H]: "/* stream_open() */\n" }],
    ["4.18", {}],
  ])("%s with %j is too old", async (version, files) => {
    expect(await refusal(vendorTree(version, files))).toContain(
      "Linux 4.18.3 is too old: it lacks stream_open()",
    );
  });

  test.each([
    ["5.14", { [FS_H]: STREAM_OPEN }],
    ["5.14", {}],
    ["10.0", { [FS_H]: "", "fs/open.c": STREAM_OPEN }],
  ])("%s with %j generates", async (version, files) => {
    expect((await generate(vendorTree(version, files))).code).toBe(0);
  });
});

describe("a folder that is not the source", () => {
  const HEADERS = { Makefile: "VERSION = 6\n", "include/linux/sched.h": "" };

  test.each([
    ["a kernel build folder (O=)", { Makefile: "", ".config": "" }],
    ["a folder of kernel headers", HEADERS],
    ["a folder of installed modules", { "modules.dep": "" }],
  ])("%s says so, and where its source link points", async (kind, files) => {
    const [folder, source] = [folderWith(files), toyTree()];
    expect(await refusal(folder)).toContain(
      `this is ${kind}, not the kernel's source. mlb needs the kernel's full`,
    );
    symlinkSync(source, join(folder, "source"));
    expect((await generate(folder)).stderr).toContain(
      `points to ${source}; use --kernel ${shellQuote(source)}\n`,
    );
  });

  test("a link that leads nowhere is not recommended", async () => {
    const folder = folderWith({ "build/.config": "" });
    symlinkSync("../gone", join(folder, "build/source"));
    expect((await generate(join(folder, "build"))).stderr).toContain(`${folder}/gone, which does not exist`);
  });

  test("a Makefile that includes the common headers' is followed", async () => {
    const common = folderWith(HEADERS);
    const folder = folderWith({ Makefile: `include ${common}/Makefile\n`, ".config": "" });
    expect(await refusal(folder)).toContain(`points to ${common}, which is a folder of kernel headers`);
  });

  test("the folder above the source names it", async () => {
    const root = scratchDirectory();
    const tree = toyTree({}, join(root, "linux"));
    expect(await refusal(root)).toContain(`try --kernel ${shellQuote(tree)}`);
  });
});

describe("a tree that is half undone", () => {
  test.each([
    ["git checkout .", "  kernel/sched/mlb_core.c\n"],
    ["git stash", "  include/trace/events/sched_mlb.h\n"],
    ["git clean -fd", "  the hooks in kernel/sched/fair.c\n"],
    ["git checkout kernel/sched/fair.c", "  the hooks in kernel/sched/core.c\n"],
    ["git checkout . && echo edit >> kernel/sched/mlb.c", "--force discards:\n"],
    ["rm kernel/sched/mlb.c", "  kernel/sched/mlb.h\n"],
  ])("by %s names what is left, and the command that clears it", async (undo, leftover) => {
    const tree = toyTree();
    repository(tree);
    const before = contentsUnder(tree);
    const identity = 'git() { command git -c user.name=mlb -c user.email=mlb@test.invalid "$@"; }';
    execFileSync("sh", ["-c", `${identity}; ${undo}`], { cwd: await applied(tree), stdio: "pipe" });
    const stderr = await refusal(tree);
    expect(stderr).toContain(leftover);
    runPrinted({ stderr }, scratchDirectory());
    expect(contentsUnder(tree)).toEqual(before);
  });

  test.each([1, 2, 3, 4])("with the first %d of the patches can be cleared or made whole", async (count) => {
    const { patches } = await generate(toyTree());
    const input = Object.keys(patches)
      .sort()
      .slice(0, count)
      .map((name) => patches[name])
      .join("");
    const [cleared, completed] = [toyTree(), toyTree()];
    for (const cwd of [cleared, completed])
      execFileSync("patch", ["-p1"], { cwd, input: Buffer.from(input, "latin1") });
    expect(await refusal(cleared)).toContain(
      "Left over:\n  kernel/sched/mlb.sum\n  kernel/sched/mlb_model\n",
    );
    expect(contentsUnder(await applied(cleared, "--remove"))).toEqual(contentsUnder(toyTree()));
    await applied(completed, "--update", "--force");
    expect(contentsUnder(completed)).toEqual(contentsUnder(await applied(toyTree())));
  });
});
