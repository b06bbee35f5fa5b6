import { Command, CommanderError } from "commander";
import { onCacheTrouble } from "../host/cache.js";
import { readText } from "../host/files.js";
import { packageFile } from "../host/package-files.js";
import { InconclusiveError, InputError, ModelFailure } from "../model/basics/errors.js";
import { warnOfDroppedFlags } from "./common/options.js";
import { EXIT, type Terminal } from "./common/terminal.js";

type AddCommand = (program: Command, terminal: Terminal) => void;

// Only the command that runs is loaded, since mlb run's start adds to the time of the user's own.
const COMMANDS: Readonly<Record<string, () => Promise<AddCommand>>> = {
  run: async () => (await import("./commands/run.js")).addRun,
  generate: async () => (await import("./commands/generate.js")).addGenerate,
  live: async () => (await import("./commands/live.js")).addLive,
  trial: async () => (await import("./commands/trial.js")).addTrial,
  replay: async () => (await import("./commands/replay.js")).addReplay,
  verify: async () => (await import("./commands/verify.js")).addVerify,
  check: async () => (await import("./commands/check.js")).addCheck,
  simulate: async () => (await import("./commands/simulate.js")).addSimulate,
  scenario: async () => (await import("./commands/scenario.js")).addScenario,
  compare: async () => (await import("./commands/compare.js")).addCompare,
  experiments: async () => (await import("./commands/experiments.js")).addExperiments,
  repl: async () => (await import("./commands/repl.js")).addRepl,
  record: async () => (await import("./commands/record.js")).addRecord,
  metrics: async () => (await import("./commands/metrics.js")).addMetrics,
  calibrate: async () => (await import("./commands/calibrate.js")).addCalibrate,
  platforms: async () => (await import("./commands/platforms.js")).addPlatforms,
  init: async () => (await import("./commands/init.js")).addInit,
  doctor: async () => (await import("./commands/doctor.js")).addDoctor,
};

/** Every command, unless `first`, the first argument, names one. */
export function loadCommands(first = ""): Promise<AddCommand[]> {
  const wanted = Object.hasOwn(COMMANDS, first) ? [COMMANDS[first]] : Object.values(COMMANDS);
  return Promise.all(wanted.map((load) => load()));
}

export function createProgram(terminal: Terminal, commands: readonly AddCommand[]): Command {
  const { version } = JSON.parse(readText(packageFile("package.json"))) as { version: string };
  const program = new Command("mlb")
    .description("Memory-aware Load Balancing: generate the kernel patch, verify it, explore the model")
    .version(version)
    .exitOverride()
    .configureOutput({
      writeOut: (text) => terminal.print(text.trimEnd()),
      writeErr: (text) => terminal.tell(text.trimEnd()),
    });
  for (const add of commands) add(program, terminal);
  warnOfDroppedFlags(program, (message) => terminal.tell(`warning: ${message}`));
  return program;
}

function reportError(error: unknown, terminal: Terminal): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.success : EXIT.badInput;
  if (error instanceof ModelFailure) {
    terminal.tell(`mlb: ${error.message}`);
    return EXIT.failed;
  }
  // A failed system call, such as a full disk, is no fault in mlb either.
  if (
    error instanceof InputError ||
    error instanceof InconclusiveError ||
    (error instanceof Error && "syscall" in error)
  ) {
    terminal.tell(`mlb: ${error.message}`);
    return error instanceof InputError ? EXIT.badInput : EXIT.inconclusive;
  }
  terminal.tell(`mlb: internal error: ${error instanceof Error ? error.stack : error}`);
  return EXIT.inconclusive;
}

/** Runs one command line, and returns its exit code. */
export async function runProgram(args: readonly string[], terminal: Terminal): Promise<number> {
  onCacheTrouble((message) => terminal.tell(`warning: ${message}`));
  try {
    await createProgram(terminal, await loadCommands(args[0])).parseAsync(args, { from: "user" });
    return terminal.exitCode;
  } catch (error) {
    return reportError(error, terminal);
  }
}
