import { InputError } from "../../model/basics/errors.js";
import { printable } from "../../model/basics/safe-text.js";
import { analyse } from "./analysis/analyse.js";
import { emit } from "./backend/emit.js";
import { lowerProgram } from "./frontend/program.js";
import { loadSources } from "./frontend/sources.js";
import type { Translation } from "./layout.js";

export interface TranslateOptions {
  /** Holds `index.ts`, whose exported functions are the entry points. */
  readonly directory: string;
  /** Starts every name that the C declares at file scope: `mlb` gives `mlb_balance` and `MLB_MAX_CPUS`. */
  readonly prefix: string;
  /** The C is to be saved as `<baseName>.c` and `<baseName>.h`. */
  readonly baseName: string;
}

/**
 * Turns a directory of TypeScript into kernel C that returns the same whenever the TypeScript
 * returns. Where it cannot prove that, it throws an `InputError` that lists the places.
 */
export function translate(options: TranslateOptions): Translation {
  try {
    const program = lowerProgram(loadSources(options.directory));
    return emit(program, analyse(program), options.prefix, options.baseName);
  } catch (error) {
    // TypeScript's own parser and checker recurse too, so no limit of ours can come first.
    if (!(error instanceof RangeError && error.message.includes("call stack"))) throw error;
    throw new InputError(
      printable(`${options.directory}: code, calls or types nest too deeply to translate; flatten them`),
    );
  }
}
