import { setFlagsFromString } from "node:v8";

/**
 * By default, Node 20 spends a quarter of a campaign's CPU time on optimising code that a rarer interval then throws away.
 * These make it wait longer and inline less, which would only slow a trace down.
 * Later versions have a cheaper compiler in between, and other flags.
 */
const V8_FLAGS: readonly string[] = process.version.startsWith("v20.")
  ? ["--interrupt-budget=300000", "--max-inlined-bytecode-size-cumulative=500", "--no-turbo-loop-peeling"]
  : [];

export function setV8Flags(): void {
  for (const flag of V8_FLAGS) setFlagsFromString(flag);
}
