#!/usr/bin/env node
import { EXIT, Terminal } from "./common/terminal.js";
import { runProgram } from "./program.js";

const terminal = new Terminal(process.stdout, process.stderr);

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader that has seen enough, such as head, is no failure.
  if (error.code === "EPIPE") process.exit(terminal.exitCode);
  terminal.tell(`mlb: cannot write to standard output: ${error.message}`);
  process.exit(EXIT.inconclusive);
});

// Here, since the process is ours: the library leaves its caller's alone.
if (process.argv[2] === "verify" && process.argv.some((word) => word.startsWith("--fuzz")))
  (await import("../verify/differential/jobs/v8-flags.js")).setV8Flags();

process.exitCode = await runProgram(process.argv.slice(2), terminal);
