import { Command, CommanderError } from "commander";
import { onCacheTrouble } from "../host/cache.js";
import { readText } from "../host/files.js";
import { packageFile } from "../host/package-files.js";
import { InconclusiveError, InputError, ModelFailure } from "../model/basics/errors.js";
import { addCalibrate } from "./commands/calibrate.js";
import { addCompare } from "./commands/compare.js";
import { addDoctor } from "./commands/doctor.js";
import { addExperiments } from "./commands/experiments.js";
import { addGenerate } from "./commands/generate.js";
import { addInit } from "./commands/init.js";
import { addLive } from "./commands/live.js";
import { addMetrics } from "./commands/metrics.js";
import { addPlatforms } from "./commands/platforms.js";
import { addRecord } from "./commands/record.js";
import { addRepl } from "./commands/repl.js";
import { addReplay } from "./commands/replay.js";
import { addRun } from "./commands/run.js";
import { addSimulate } from "./commands/simulate.js";
import { addTrial } from "./commands/trial.js";
import { addVerify } from "./commands/verify.js";
import { warnOfDroppedFlags } from "./common/options.js";
import { EXIT, type Terminal } from "./common/terminal.js";

// Each command imports its heavy modules when it runs, so that the others start quickly.
const COMMANDS: readonly ((program: Command, terminal: Terminal) => void)[] = [
  addRun,
  addGenerate,
  addLive,
  addTrial,
  addReplay,
  addVerify,
  addSimulate,
  addCompare,
  addExperiments,
  addRepl,
  addRecord,
  addMetrics,
  addCalibrate,
  addPlatforms,
  addInit,
  addDoctor,
];

export function createProgram(terminal: Terminal): Command {
  const { version } = JSON.parse(readText(packageFile("package.json"))) as { version: string };
  const program = new Command("mlb")
    .description("Memory-aware Load Balancing: generate the kernel patch, verify it, explore the model")
    .version(version)
    .exitOverride()
    .configureOutput({
      writeOut: (text) => terminal.print(text.trimEnd()),
      writeErr: (text) => terminal.tell(text.trimEnd()),
    });
  for (const add of COMMANDS) add(program, terminal);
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
    await createProgram(terminal).parseAsync(args, { from: "user" });
    return terminal.exitCode;
  } catch (error) {
    return reportError(error, terminal);
  }
}
