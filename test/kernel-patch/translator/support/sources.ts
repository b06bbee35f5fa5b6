import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { ts } from "ts-morph";
import { type Diagnostic, TranslationError } from "../../../../kernel-patch/translator/diagnostics.js";
import type { Translation } from "../../../../kernel-patch/translator/layout.js";
import { translate } from "../../../../kernel-patch/translator/translate.js";
import * as subset from "../../../../model/core/subset.js";

export const ROOT = fileURLToPath(new URL("../../../../", import.meta.url));
export const CORE = join(ROOT, "model/core");
export const SHIM = join(ROOT, "templates/shim");

/** Put on line 1, so that a test's own text starts at line 2, column 1. */
const IMPORTS =
  "import { append, at, checked, divide, mulDiv, remainder, removeAt, U32_MAX, U53_MAX, " +
  'type Int, type List, type Span, type s32, type u8, type u16, type u32, type u53 } from "./subset.js";\n';

export type Files = Record<string, string>;

export function program(text: string): Files {
  return { "index.ts": IMPORTS + text };
}

export function inDirectory<Result>(files: Files, use: (directory: string) => Result): Result {
  const directory = mkdtempSync(join(tmpdir(), "mlb 'translator' "));
  try {
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(dirname(join(directory, name)), { recursive: true });
      writeFileSync(join(directory, name), text);
    }
    return use(directory);
  } finally {
    rmSync(directory, { recursive: true });
  }
}

export const BUDGET = 100_000;

export function translateFiles(files: Files, prefix = "t", rounds = BUDGET): Translation {
  const allowanceOf = () => ({ rounds, roundsPerItem: 16 });
  return inDirectory(files, (directory) => translate({ directory, prefix, baseName: prefix, allowanceOf }));
}

/** The result, or else the reasons for the refusal. */
export function orRefusal<Result>(run: () => Result): Result | Diagnostic[] {
  try {
    return run();
  } catch (error) {
    if (error instanceof TranslationError) return [...error.diagnostics];
    throw error;
  }
}

export function diagnosticsOf(files: Files): Diagnostic[] {
  const result = orRefusal(() => translateFiles(files));
  return Array.isArray(result) ? result : [];
}

/** A copy of the shipped core, to edit. */
export function coreFiles(folder = CORE): Files {
  return Object.fromEntries(
    ts.sys
      .readDirectory(folder, [".ts"])
      .map((path) => [path.slice(folder.length + 1), readFileSync(path, "utf8")]),
  );
}

/** Runs a one-file program as plain JavaScript, with no watch, and returns its exports. */
export function load(
  files: Files,
  globals: Record<string, unknown> = {},
): Record<string, (...args: unknown[]) => unknown> {
  const compilerOptions = { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 };
  const { outputText } = ts.transpileModule(files["index.ts"], { compilerOptions });
  const exports = {};
  new Function("exports", "require", ...Object.keys(globals), outputText)(
    exports,
    () => subset,
    ...Object.values(globals),
  );
  return exports;
}
