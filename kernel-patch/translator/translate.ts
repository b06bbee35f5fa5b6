import { InputError } from "../../model/basics/errors.js";
import { printable } from "../../model/basics/safe-text.js";
import { analyse } from "./analysis/analyse.js";
import { emit } from "./backend/emit.js";
import { lowerProgram, lowerSignatures } from "./frontend/program.js";
import { loadSources } from "./frontend/sources.js";
import type { Layout, Translation } from "./layout.js";

export interface TranslateOptions {
  /** Holds `index.ts`, whose exported functions are the entry points. */
  readonly directory: string;
  /** Starts every name that the C declares at file scope: `mlb` gives `mlb_balance` and `MLB_MAX_CPUS`. */
  readonly prefix: string;
  /** The C is to be saved as `<baseName>.c` and `<baseName>.h`. */
  readonly baseName: string;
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
 * Turns a directory of TypeScript into kernel C that returns the same whenever the TypeScript
 * returns. Where it cannot prove that, it throws an `InputError` that lists the places.
 */
export function translate({ directory, prefix, baseName }: TranslateOptions): Translation {
  return withinStack(directory, () => {
    const program = lowerProgram(loadSources(directory));
    return emit(program, analyse(program), prefix, baseName);
  });
}

/** The entry points and their types, which can be had even where the code does not translate. */
export function outline({ directory, prefix, baseName }: TranslateOptions): Layout {
  return withinStack(directory, () => {
    const program = lowerSignatures(loadSources(directory));
    return emit(program, { ranges: new Map(), writable: new Set() }, prefix, baseName).layout;
  });
}
