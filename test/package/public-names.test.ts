import { readFileSync } from "node:fs";
import { ts } from "ts-morph";
import { expect, test } from "vitest";
import { Terminal } from "../../cli/common/terminal.js";
import { createProgram, loadCommands } from "../../cli/program.js";
import { packageFile } from "../../host/package-files.js";
import { COMMANDS, EXPORTS } from "./public-names.js";

const manifest = JSON.parse(readFileSync(packageFile("package.json"), "utf8"));

const sorted = (names: string) => names.trim().split(/\s+/).sort();

/** The source of what `import "mlb/verify"` loads. */
function sourceOf(entryPoint: string) {
  const built = manifest.exports[entryPoint.replace("mlb", ".")];
  return packageFile(built.replace("./dist/", "").replace(/\.js$/, ".ts"));
}

function exportedNames(path: string) {
  const file = ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.Latest);
  return file.statements.flatMap(({ exportClause }) => exportClause.elements.map(({ name }) => name.text));
}

function usageOf({ registeredArguments, options }) {
  const args = registeredArguments.map((argument) => {
    const name = `${argument.name()}${argument.variadic ? "..." : ""}`;
    return argument.required ? `<${name}>` : `[${name}]`;
  });
  const flags = options.flatMap(({ short, long, required }) =>
    [short, long].filter(Boolean).map((flag) => `${flag}${required ? "=" : ""}`),
  );
  return [...args, ...flags].sort();
}

test("the package has its command and its entry points", () => {
  expect(Object.keys(manifest.bin)).toEqual(["mlb"]);
  expect(Object.keys(manifest.exports).map((path) => path.replace(".", "mlb"))).toEqual([
    ...Object.keys(EXPORTS),
    "mlb/package.json",
  ]);
});

test.each(Object.keys(EXPORTS))("%s exports its public names", async (entryPoint) => {
  const path = sourceOf(entryPoint);
  const values = Object.keys(await import(path)).sort();
  const types = exportedNames(path).filter((name) => !values.includes(name));
  expect(values).toEqual(sorted(EXPORTS[entryPoint].values));
  expect(types.sort()).toEqual(sorted(EXPORTS[entryPoint].types));
});

test("the commands take their public arguments and flags", async () => {
  const program = createProgram(new Terminal(process.stdout, process.stderr), await loadCommands());
  const actual = [program, ...program.commands].map((command) => [command.name(), usageOf(command)]);
  const pinned = Object.entries(COMMANDS).map(([name, usage]) => [name, sorted(usage)]);
  expect(Object.fromEntries(actual)).toEqual(Object.fromEntries(pinned));
});
