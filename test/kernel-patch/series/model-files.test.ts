import { execFileSync } from "node:child_process";
import { cpSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { identityOf } from "../../../kernel-patch/model-copy/load.js";
import { MODEL_FOLDER } from "../../../kernel-patch/series/plan.js";
import { editedModel, verifyJson } from "../../support/cores.js";
import { applied, generate, refusal, repository, runPrinted } from "../../support/generate.js";
import { scratchDirectory } from "../../support/scratch.js";
import { contentsUnder, editFile, toyTree } from "../../support/toy-tree.js";

const BOM = "\xef\xbb\xbf";
const HALVED: [string, string] = ["> step.decision.average;", "> step.decision.average >>> 1;"];

function sourcesIn(folder: string) {
  return Object.entries(contentsUnder(folder))
    .filter(([path]) => path.endsWith(".ts"))
    .sort();
}

function modelWith(files: Record<string, string | [string | RegExp, string]>) {
  const model = editedModel();
  for (const [path, edit] of Object.entries(files)) editFile(model, path, edit);
  return model;
}

test("--core reads a patched tree's core with its parts, and tells of an edit in one", async () => {
  const core = join(await applied(toyTree()), "kernel/sched");
  const verify = () => verifyJson("--backend", "native", "--fuzz", "300", "--no-shrink", "--core", core);
  expect((await verify()).json.result).toBe("identical");
  writeFileSync(join(core, "mlb_core/policy.c"), "\nint a = ;\n");
  expect((await verify()).stderr).toMatch(/mlb_core\/policy.c:2:9: error/);
  rmSync(join(core, "mlb_core/policy.c"));
  expect((await verify()).stderr).toMatch(/mlb_core\/policy.c: cannot read it/);
});

test("the first patch brings the shipped model, which then works as --model and changes nothing", async () => {
  const tree = toyTree();
  const { patches } = await generate(tree, "--apply");
  const [first] = Object.keys(patches).sort();
  for (const path of ["kernel/sched/mlb.sum", `${MODEL_FOLDER}/index.ts`])
    expect(patches[first]).toContain(`+++ b/${path}\n`);
  const directory = join(tree, MODEL_FOLDER);
  expect(identityOf({ directory })).toBe(identityOf({}));
  expect((await generate(tree, "--update", "--model", directory)).stderr).toMatch(/^Nothing to change/);
});

describe("a copy with odd files", () => {
  const ODD = {
    "paper/veto.ts": [/\n/g, "\r\n"],
    "paper/tasks.ts": [/^/, BOM],
    "contention.ts": [/\n$/, ""],
    "my notes/été [1]*.ts": "// caf\xe9 \n--- a/x\n\n\n",
    'my notes/deep/"quoted" \\ $(id).ts': "// One\rline\r",
    "my notes/-empty one.ts": "",
    "emptied.ts": "// Soon gone.\n",
    "filled.ts": "",
  } as const;
  const NEXT = {
    "paper/veto.ts": [/\n/, "\r\n"],
    "emptied.ts": "",
    "filled.ts": "// Now.",
    "new/日本.ts": "//\n",
  } as const;

  test.each([
    ["git am --keep-cr", repository],
    ["patch -p1", () => {}],
  ])("goes in, is replaced and goes out byte for byte, with %s", async (tool, prepare) => {
    const [tree, odd, next] = [toyTree(), modelWith(ODD), modelWith(NEXT)];
    const directory = join(tree, MODEL_FOLDER);
    prepare(tree);
    const series = await generate(tree, "--model", odd);
    expect(series.stderr).toMatch(/warning: .*CRLF.*--keep-cr/);
    expect(runPrinted(series, tree)).toContain(tool);
    expect(sourcesIn(directory)).toEqual(sourcesIn(odd));
    expect(identityOf({ directory })).toBe(identityOf({ directory: odd }));

    const tarball = join(scratchDirectory(), "linux.tar");
    execFileSync("tar", ["-cf", tarball, "-C", tree, "."]);
    expect((await generate(tarball, "--remove")).patches).toEqual((await generate(tree, "--remove")).patches);

    runPrinted(await generate(tree, "--update", "--model", next), tree);
    expect(contentsUnder(tree)).toEqual(contentsUnder(await applied(toyTree(), "--model", next)));
    runPrinted(await generate(tree, "--remove"), tree);
    expect(contentsUnder(tree)).toEqual(contentsUnder(toyTree()));
  });

  test.each([
    ["two\nlines.ts", "//\n", "two\\u000alines.ts: a patch cannot hold this file: its name has a control"],
    ["git~1/notes.ts", "//\n", "notes.ts: a patch cannot hold this file: git refuses its name"],
    ["wide.ts", "/\0/\0", "wide.ts: a patch cannot hold this file: it has a NUL byte"],
  ])("is refused for %j", async (name, text, message) => {
    expect(await refusal(toyTree(), "--model", modelWith({ [name]: text }))).toContain(message);
  });
});

describe("a model that is edited in the tree", () => {
  async function editedInTree() {
    const tree = await applied(toyTree());
    const directory = join(tree, MODEL_FOLDER);
    editFile(directory, "paper/tasks.ts", HALVED);
    return { tree, directory };
  }

  test("is translated without --force, with files added and deleted", async () => {
    const { tree, directory } = await editedInTree();
    editFile(directory, "more/notes.ts", "// Mine.\n");
    await applied(tree, "--update", "--model", directory);
    expect(contentsUnder(tree)["kernel/sched/mlb.sum"]).toContain(`${MODEL_FOLDER}/more/notes.ts\n`);
    rmSync(join(directory, "more"), { recursive: true });
    await applied(tree, "--update", "--model", directory);

    const fresh = contentsUnder(
      await applied(toyTree(), "--model", editedModel(["paper/tasks.ts", ...HALVED])),
    );
    expect(contentsUnder(tree)).toEqual({
      ...fresh,
      "kernel/sched/mlb.sum": expect.not.stringContaining("notes"),
    });
    expect((await generate(tree, "--update", "--model", directory)).stderr).toMatch(/^Nothing to change/);
  });

  test("is not discarded without --force, before or after it is translated", async () => {
    const { tree, directory } = await editedInTree();
    const advice =
      /mlb_model\/paper\/tasks.ts\nTo keep the tree's model and translate it, add --model .*mlb_model/;
    expect(await refusal(tree, "--update")).toMatch(advice);
    await applied(tree, "--update", "--model", directory);
    await applied(tree, "--update", "--model", directory, "--platform", "i7-2600");
    expect(await refusal(tree, "--update")).toMatch(advice);
    expect(await refusal(tree, "--remove")).toContain("mlb_model/paper/tasks.ts");
    expect(await refusal(tree, "--remove", "--model", directory)).toContain("mlb_model/paper/tasks.ts");
    await applied(tree, "--update", "--force", "--platform", "e5-2690");
    expect(contentsUnder(tree)).toEqual(contentsUnder(await applied(toyTree())));
  });

  test("may go once --model names a copy of it", async () => {
    const { tree, directory } = await editedInTree();
    await applied(tree, "--update", "--model", directory);
    const saved = scratchDirectory();
    cpSync(directory, saved, { recursive: true });
    expect(contentsUnder(await applied(tree, "--remove", "--model", saved))).toEqual(
      contentsUnder(toyTree()),
    );
  });
});
