import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, realpathSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { ts } from "ts-morph";
import { expect, test } from "vitest";
import { packageFile } from "../../host/package-files.js";
import { scratchDirectory } from "../support/scratch.js";

/** Each may import those after it. */
const LAYERS = ["cli", "explore", "run", "verify", "measure", "formats", "kernel-patch", "host", "model"];

const SOURCES = LAYERS.flatMap((layer) =>
  readdirSync(packageFile(layer), { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => join(layer, name)),
);

/** Of types and on demand too. A file is named from the project's root, and a package as it is written. */
function importsOf(path: string) {
  const { importedFiles } = ts.preProcessFile(readFileSync(packageFile(path), "utf8"));
  return importedFiles.map(({ fileName }) =>
    fileName.startsWith(".") ? join(dirname(path), fileName).replace(/\.js$/, ".ts") : fileName,
  );
}

function reachedFrom(start: string, next: (node: string) => Iterable<string>) {
  const reached = new Set(next(start));
  for (const node of reached) for (const other of next(node)) reached.add(other);
  return reached;
}

/** The folders that import a neighbour which, at some remove, imports them. */
function tangledFolders(imports: string[][]) {
  const neighbours = new Map<string, string[]>();
  for (const pair of imports) {
    const [from, to] = pair.map((path) => path.split("/"));
    const depth = from.findIndex((part, index) => part !== to[index]) + 1;
    const [one, other] = [from, to].map((parts) => parts.slice(0, depth).join("/"));
    neighbours.set(one, [...(neighbours.get(one) ?? []), other]);
  }
  return [...neighbours.keys()].filter(
    (node) => !node.endsWith(".ts") && reachedFrom(node, (each) => neighbours.get(each) ?? []).has(node),
  );
}

/** Lints these files alone, by the project's rules, and gives each error as `file: rule`. */
function lintErrors(files: Record<string, string>) {
  const cwd = realpathSync(scratchDirectory());
  cpSync(packageFile("biome.json"), join(cwd, "biome.json"));
  for (const [path, text] of Object.entries({ ...files, "package.json": "{}" })) {
    mkdirSync(join(cwd, dirname(path)), { recursive: true });
    writeFileSync(join(cwd, path), text);
  }
  const args = ["lint", "--vcs-enabled=false", "--reporter=github", "--max-diagnostics=none"];
  const { stdout } = spawnSync(packageFile("node_modules/.bin/biome"), args, { cwd, encoding: "utf8" });
  const errors = [...stdout.matchAll(/^::error title=lint\/\w+\/(\w+),file=([^,]+),/gm)];
  return errors.map(([, rule, file]) => `${relative(cwd, file)}: ${rule}`).sort();
}

test("folders are tangled by a cycle through any of their files, or through a file beside them", () => {
  const down = ["top/a/one.ts", "top/b/deep/one.ts"];
  const beside = ["top/b/two.ts", "top/loose.ts"];
  expect(tangledFolders([down, beside])).toEqual([]);
  expect(tangledFolders([down, ["top/b/two.ts", "top/a/two.ts"]])).toEqual(["top/a", "top/b"]);
  expect(tangledFolders([down, beside, ["top/loose.ts", "top/a/two.ts"]])).toEqual(["top/a", "top/b"]);
});

test("no import runs backwards between folders, at any depth", () => {
  const imports = SOURCES.flatMap((path) => importsOf(path).map((target) => [path, target]));
  const ours = imports.filter(([, target]) => target.endsWith(".ts"));
  expect(ours).toContainEqual(["cli/commands/live.ts", "verify/live/run.ts"]);
  expect(ours.filter(([, target]) => !SOURCES.includes(target))).toEqual([]);
  expect(tangledFolders(ours)).toEqual([]);
});

test("the entry point mlb loads only the model and zod, so it can do no I/O", () => {
  const loaded = reachedFrom("model/index.ts", (path) => (path.endsWith(".ts") ? importsOf(path) : []));
  expect([...loaded].filter((path) => !path.startsWith("model/"))).toEqual(["zod"]);
});

test("the linter refuses each import that runs backwards between the top folders, and no other", () => {
  const files = {};
  const refused = [];
  for (const [rank, layer] of LAYERS.entries()) {
    for (const [otherRank, other] of LAYERS.entries()) {
      if (other === layer) continue;
      const target = `"../${other}/basics/thing.js"`;
      const forms = {
        [`${layer}/${other}-value.ts`]: `import { thing } from ${target};\nthing();`,
        [`${layer}/${other}-type.ts`]: `export type { Thing } from ${target};`,
        [`${layer}/${other}-later.ts`]: `await import(${target});`,
      };
      Object.assign(files, forms);
      if (otherRank < rank) refused.push(...Object.keys(forms).map((path) => `${path}: noRestrictedImports`));
    }
  }
  expect(lintErrors(files)).toEqual(refused.sort());
});

test("the linter refuses cycles, I/O in the model, MLB in the host, and a core that reaches out", () => {
  expect(
    lintErrors({
      "explore/one.ts": 'import { two } from "./two.js";\nexport const one = () => two;',
      "explore/two.ts": 'import { one } from "./one.js";\nexport const two = () => one;',
      "host/by-name.ts": 'export { verify } from "mlb/verify";',
      "host/knows.ts": 'export { Balancer } from "../model/balancer/balancer.js";',
      "model/core/out.ts": 'export { shown } from "../basics/safe-text.js";',
      "model/core/reads.ts": 'export { readFileSync } from "fs";',
      "model/prints.ts": 'process.stdout.write("");',
      "model/reads.ts": 'export { readFileSync } from "node:fs";',
    }),
  ).toEqual([
    "explore/one.ts: noImportCycles",
    "explore/two.ts: noImportCycles",
    "host/by-name.ts: noRestrictedImports",
    "host/knows.ts: noRestrictedImports",
    "model/core/out.ts: noRestrictedImports",
    "model/core/reads.ts: noNodejsModules",
    "model/prints.ts: noRestrictedGlobals",
    "model/reads.ts: noNodejsModules",
  ]);
});
