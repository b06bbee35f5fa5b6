import { inspect } from "node:util";
import type { Explorer } from "../../explore/explorer.js";
import { InputError } from "../../model/basics/errors.js";
import type { Terminal } from "../common/terminal.js";
import { equationFunctions } from "./equations.js";
import { fileFunctions } from "./files.js";
import type { ReplFunctions } from "./functions.js";
import { helpText } from "./help.js";
import { buildingFunctions, movingFunctions } from "./machine.js";
import { studyFunctions } from "./studies.js";
import { withText } from "./views.js";

/** The REPL's functions. They run one at a time, although some of them wait for files or a compiler. */
export class Scope {
  readonly functions: ReplFunctions;
  #running: { readonly name: string; readonly done: Promise<unknown> } | undefined;

  constructor(explorer: Explorer, terminal: Terminal) {
    const all: ReplFunctions = {
      ...equationFunctions(explorer),
      ...buildingFunctions(explorer),
      ...movingFunctions(explorer),
      ...studyFunctions(explorer, terminal),
      ...fileFunctions(explorer, terminal),
      help: (topic) => withText({}, helpText(typeof topic === "function" ? topic.name : topic)),
    };
    this.functions = Object.freeze(
      Object.fromEntries(Object.entries(all).map(([name, call]) => [name, this.#guarded(name, call)])),
    );
  }

  /** Waits for a call that its line did not wait for. */
  async settled(): Promise<void> {
    await this.#running?.done;
  }

  #guarded(name: string, call: ReplFunctions[string]): ReplFunctions[string] {
    const guarded = (...given: unknown[]): unknown => {
      if (this.#running !== undefined)
        throw new InputError(`${name}() came before ${this.#running.name}() was done; put await before that`);
      const result = call(...given);
      if (!(result instanceof Promise)) return result;
      const release = (): void => {
        this.#running = undefined;
      };
      this.#running = { name, done: result.then(release, release) };
      // A promise of its own, so that a failure that nobody awaits is still reported.
      return result.then((value) => value);
    };
    // A name without its brackets shows how to call it.
    return Object.defineProperties(guarded, {
      name: { value: name },
      [inspect.custom]: { value: () => helpText(name) },
    });
  }
}
