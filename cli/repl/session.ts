import { mkdirSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, isAbsolute, join } from "node:path";
import { type REPLServer, Recoverable, start } from "node:repl";
import { PassThrough } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { inspect, types } from "node:util";
import type { Context } from "node:vm";
import type { Explorer } from "../../explore/explorer.js";
import { InconclusiveError, InputError } from "../../model/basics/errors.js";
import { printableLines } from "../../model/basics/safe-text.js";
import { EXIT, type Terminal } from "../common/terminal.js";
import { complete } from "./complete.js";
import { compileInput, runInterruptibly } from "./evaluate.js";
import { helpText } from "./help.js";
import { Scope } from "./scope.js";

export interface Keyboard {
  readonly text: AsyncIterable<string> | Iterable<string>;
  /** Present at a terminal; without it the input is a script. */
  readonly setRawMode?: (raw: boolean) => void;
}

function historyPath(): string {
  const configured = process.env.XDG_STATE_HOME ?? "";
  return join(
    isAbsolute(configured) ? configured : join(homedir(), ".local", "state"),
    "mlb",
    "repl_history",
  );
}

function describeError(error: unknown): string {
  if (error instanceof InputError || error instanceof InconclusiveError) return error.message;
  return types.isNativeError(error) ? `${error.name}: ${error.message}` : `thrown: ${inspect(error)}`;
}

/** node:repl, fed one line at a time, so that a pasted or piped line waits for the one before it. */
export class Session {
  readonly #scope: Scope;
  readonly #input: PassThrough;
  readonly #server: REPLServer;
  /** Input that node:repl has handed over. It runs outside node:repl, which would print stack traces. */
  readonly #pending: (() => Promise<void>)[] = [];
  #line = 0;
  #isUnfinished = false;
  #isClosed = false;

  constructor(
    explorer: Explorer,
    private readonly keyboard: Keyboard,
    private readonly terminal: Terminal,
  ) {
    const { setRawMode } = keyboard;
    this.#scope = new Scope(explorer, terminal);
    this.#input = Object.assign(new PassThrough(), { setRawMode });
    this.#server = start({
      input: this.#input,
      output: terminal.stdout,
      terminal: setRawMode !== undefined,
      prompt: "",
      ignoreUndefined: true,
      preview: false,
      writer: (value: unknown) => printableLines(inspect(value, { depth: 4 })),
      completer: (line: string) => complete(line, this.#server.context, explorer.timeline.schema),
      eval: (code, context, _file, done) => {
        this.#pending.push(() => this.#evaluate(code, context, done));
      },
    });
    const install = (context: Context): void => {
      Object.assign(context, this.#scope.functions, { mlb: this.#scope.functions });
    };
    install(this.#server.context);
    this.#server.on("reset", install).on("exit", () => {
      this.#isClosed = true;
    });
    this.#server.defineCommand("help", {
      help: "Show examples",
      action: () => {
        terminal.print(helpText());
        this.#server.displayPrompt();
      },
    });
  }

  async run(): Promise<void> {
    const isScript = this.keyboard.setRawMode === undefined;
    if (isScript) this.#server.displayPrompt = () => {};
    else await this.#greet();
    const onStrayError = (error: unknown): void => this.#report(error);
    process.on("unhandledRejection", onStrayError).on("uncaughtException", onStrayError);
    try {
      await this.#feed();
      if (isScript && this.#isUnfinished) this.#report(new InputError("the input ends inside a statement"));
    } finally {
      process.off("unhandledRejection", onStrayError).off("uncaughtException", onStrayError);
      if (!this.#isClosed) this.#server.close();
    }
    if (!isScript) this.terminal.exitCode = EXIT.success;
  }

  async #greet(): Promise<void> {
    const path = historyPath();
    try {
      mkdirSync(dirname(path), { recursive: true });
    } catch {
      // node:repl says that it cannot keep a history, and goes on without.
    }
    await new Promise((resolve) => this.#server.setupHistory(path, resolve));
    this.terminal.print('mlb: type help() for examples, or try scenario("dynamic") and then run(150).');
    this.#server.setPrompt("mlb> ");
    this.#server.displayPrompt();
  }

  async #feed(): Promise<void> {
    let piece = "\n";
    for await (const chunk of this.keyboard.text) {
      for (piece of chunk === "" ? [] : chunk.split(/(?<=\n|\r(?!\n))/)) {
        await this.#type(piece);
        if (this.#isClosed) return;
      }
    }
    if (!/[\r\n]$/.test(piece)) await this.#type("\n");
  }

  async #type(piece: string): Promise<void> {
    if (/[\r\n]$/.test(piece)) this.#line++;
    this.#input.write(piece);
    await setImmediate();
    for (const evaluate of this.#pending.splice(0)) await evaluate();
  }

  async #evaluate(
    code: string,
    context: Context,
    done: (error: Error | null, value: unknown) => void,
  ): Promise<void> {
    let value: unknown;
    this.#isUnfinished = false;
    try {
      value = await runInterruptibly(compileInput(code), context, this.keyboard.setRawMode);
    } catch (error) {
      this.#isUnfinished = error instanceof Recoverable;
      if (this.#isUnfinished) return done(error as Recoverable, undefined);
      this.#report(error);
    }
    await this.#scope.settled();
    // Lets a failure that the line did not await be reported against it.
    await setImmediate();
    try {
      done(null, value);
    } catch (error) {
      // A value can throw as it is shown.
      this.#report(error);
      this.#server.displayPrompt();
    }
  }

  #report(error: unknown): void {
    const place = this.keyboard.setRawMode === undefined ? `mlb: line ${this.#line}: ` : "";
    this.terminal.tell(place + describeError(error));
    this.terminal.exitCode ||= error instanceof InconclusiveError ? EXIT.inconclusive : EXIT.badInput;
  }
}
