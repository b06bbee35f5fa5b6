import { InputError } from "../../model/basics/errors.js";
import { printable } from "../../model/basics/safe-text.js";
import { analyse } from "./analysis/analyse.js";
import { emit, type Naming } from "./backend/emit.js";
import { placeIn } from "./backend/interface.js";
import { addChecks, type CheckOptions, UNCHECKED } from "./checks/add-checks.js";
import { actionProbes } from "./checks/probes.js";
import { scriptOf } from "./checks/script.js";
import { TranslationError } from "./diagnostics.js";
import { withoutEchoes } from "./frontend/holes.js";
import type { FieldNames } from "./frontend/namesakes.js";
import { lowerProgram, lowerSignatures } from "./frontend/program.js";
import { loadSources } from "./frontend/sources.js";
import type { Layout, Translation } from "./layout.js";

export interface TranslateOptions extends CheckOptions, Naming {
  /** Holds `index.ts`, whose exported functions are the entry points. */
  readonly directory: string;
  /** A file in the directory whose functions are the entry points instead. It sees the types of `index.ts`. */
  readonly entryFile?: string;
  /** The framework's fields that give way to a model's own. */
  readonly yielding?: FieldNames;
}

/** TypeScript's own parser and checker recurse too, so no limit of ours can come first. */
function withinStack<Result>(directory: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof RangeError && error.message.includes("call stack"))) throw error;
    throw new InputError(
      printable(`${directory}: code, calls or types nest too deeply to translate; flatten them`),
    );
  }
}

/**
 * Turns a directory of TypeScript into kernel C that returns what the TypeScript does, or fails where that
 * fails. If it cannot, it throws an `InputError` that lists the places.
 */
export function translate(options: TranslateOptions): Translation {
  return withinStack(options.directory, () => {
    const sources = loadSources(options.directory, options.entryFile, options.yielding);
    const { program, errors, holes } = lowerProgram(sources, options.fixed?.entries);
    const analysis = analyse(program);
    const onOtherLines = analysis.errors.filter(
      ({ file, line }) => !errors.some((error) => error.file === file && error.line === line),
    );
    const problems = [...errors, ...withoutEchoes(onOtherLines, holes)];
    if (problems.length > 0) throw new TranslationError(problems);

    const checked = addChecks(program, analysis, options);
    const warnings = analysis.warnings.map(({ node = sources.root, message, name }) => ({
      place: placeIn(program, node),
      message: `${message} [${name}]`,
    }));
    const script = scriptOf(sources, program.directory, [
      ...checked.probes,
      ...actionProbes(program, sources.framework),
    ]);
    return { ...emit(program, checked, options), script, warnings };
  });
}

/** The entry points and their types, which can be had even where the code does not translate. */
export function outline(options: TranslateOptions): Layout {
  const { directory } = options;
  return withinStack(
    directory,
    () =>
      emit(
        lowerSignatures(loadSources(directory, undefined, options.yielding), options.fixed?.entries),
        UNCHECKED,
        options,
      ).layout,
  );
}
