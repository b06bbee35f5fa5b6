// The C of the core and of every example, before the kernel's own judges.
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { cachedDirectory } from "../../../host/cache.js";
import { run, runOrFail } from "../../../host/run.js";
import { filesOfSource } from "../../../kernel-patch/translator/parts.js";
import { DEBIAN_SERIES, debianTree } from "../../support/kernel-trees.js";
import { EXAMPLES } from "./examples/index.js";
import { filesOf, STRICT_FLAGS } from "./support/compile.js";
import { coreFiles, program, translateFiles } from "./support/sources.js";

const TRANSLATIONS = [coreFiles(), ...Object.values(EXAMPLES).map(({ files }) => files)].map((files, index) =>
  translateFiles(files, `t${index}`),
);

/** Not the usual scratch folder: kbuild cannot work under a path with a space. */
function writeTranslations(): string {
  const directory = mkdtempSync("/tmp/mlb-translator-");
  onTestFinished(() => rmSync(directory, { recursive: true }));
  for (const [index, translation] of TRANSLATIONS.entries()) {
    const files = [
      ...Object.entries(filesOf(translation, `t${index}`)),
      ...filesOfSource(translation.source, `t${index}.c`),
    ];
    for (const [name, text] of new Map(files)) {
      mkdirSync(dirname(join(directory, name)), { recursive: true });
      writeFileSync(join(directory, name), text);
    }
  }
  writeFileSync(
    join(directory, "all.c"),
    TRANSLATIONS.map((_, index) => `#include "t${index}.c"\n`).join(""),
  );
  return directory;
}

test("the dialect of Linux 5.15 takes it without a warning", async () => {
  const cwd = writeTranslations();
  expect(await run("gcc", [...STRICT_FLAGS, "-O2", "-S", "all.c"], { cwd })).toMatchObject({
    code: 0,
    stderr: "",
  });
});

test.each(DEBIAN_SERIES)("checkpatch.pl --strict of Linux %s finds nothing", async (series) => {
  const tree = await debianTree(series);
  const cwd = writeTranslations();
  writeFileSync(join(cwd, "control.c"), "// SPDX-License-Identifier: GPL-2.0\nint  a= 1;\n");
  const options = ["--strict", "--no-tree", "--terse", "--no-summary", "--file"];
  const { stdout } = await run(
    "perl",
    [
      join(tree, "scripts/checkpatch.pl"),
      ...options,
      ...readdirSync(cwd, { recursive: true }).filter((name) => /(?<!^all)\.[ch]$/.test(name)),
    ],
    { cwd },
  );
  const findings = stdout.split("\n").filter((line) => line !== "");
  expect(findings.filter((line) => !line.startsWith("control.c:"))).toEqual([]);
  expect(findings.length).toBeGreaterThan(0);
});

/** The generated headers of the smallest 32-bit kernel, and the command that builds against them. */
async function prepare(series: string, compiler: string): Promise<string[]> {
  const tree = await debianTree(series);
  const make = (output: string) => ["-s", "-j2", "-C", tree, `O=${output}`, "ARCH=i386", `CC=${compiler}`];
  const version = await runOrFail(compiler, ["--version"]);
  const output = await cachedDirectory("test-headers", [tree, version], async (draft) => {
    for (const target of ["tinyconfig", "prepare"]) await runOrFail("make", [...make(draft), target]);
  });
  return make(output);
}

test.each([
  ["6.1", "gcc"],
  ["6.12", "clang-19"],
])("32-bit Linux %s with %s, W=1 and sparse has no warning and needs no libgcc", async (series, compiler) => {
  const make = await prepare(series, compiler);
  const cwd = writeTranslations();
  writeFileSync(join(cwd, "Kbuild"), "obj-y := all.o\n");
  const { code, stderr } = await run("make", [...make, `M=${cwd}`, "W=1", "C=2", "all.o"]);
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  const needed = await runOrFail("nm", ["--undefined-only", "--just-symbols", "all.o"], { cwd });
  expect(needed.trim().split("\n")).toEqual(["div64_s64", "div64_u64", "div64_u64_rem", "memmove"]);
});

test("no macro of the headers that the C includes can rewrite a variable", async () => {
  const make = await prepare("6.1", "gcc");
  const preprocessed = writeTranslations();
  writeFileSync(join(preprocessed, "Kbuild"), "obj-y := t0.o\nccflags-y := -dM\n");
  await runOrFail("make", [...make, `M=${preprocessed}`, "t0.i"]);
  const text = readFileSync(join(preprocessed, "t0.i"), "utf8");
  // One that stands for another name is harmless.
  const macros = [...text.matchAll(/^#define ([a-z][a-z\d]*(?:_[a-z\d]+)*) (?![a-z_]\w*$)/gm)].map(
    ([, name]) => name,
  );
  expect(macros).toContain("fallthrough");
  const { layout } = translateFiles(
    program(
      `interface S { ${macros.map((name) => `${name}: u8;`).join(" ")} } export function f(s: S): void {}`,
    ),
  );
  expect(
    layout.structs[0].fields.filter(({ cName }) => macros.includes(cName)).map(({ name }) => name),
  ).toEqual([]);
});
