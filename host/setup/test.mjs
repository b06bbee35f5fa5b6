// The test scripts: sets up, then runs vitest with the arguments given.
import { prepare, runOrExit } from "./prepare.mjs";

const args = process.argv.slice(2);

// Only the matrix needs more compilers.
await prepare(args.includes("--project=matrix") ? "test:live" : "test");
runOrExit([process.execPath, "node_modules/vitest/vitest.mjs", "run", ...args]);
