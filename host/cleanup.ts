import { constants } from "node:os";

const pending = new Set<() => void>();
export const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

function runPending(): void {
  for (const action of [...pending].reverse()) action();
  pending.clear();
}

/** A listener of someone else's means that they handle the signal, and will exit in their own time. */
function exitOnSignal(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) === 1) process.exit(128 + constants.signals[signal]);
}

/**
 * Runs `action` if the process ends first, by Ctrl-C or otherwise; the latest runs first.
 * Returns the function that withdraws it. The action must be synchronous.
 */
export function onEarlyExit(action: () => void): () => void {
  if (pending.size === 0) {
    process.on("exit", runPending);
    for (const signal of SIGNALS) process.prependListener(signal, exitOnSignal);
  }
  pending.add(action);
  return () => {
    if (!pending.delete(action) || pending.size > 0) return;
    process.off("exit", runPending);
    for (const signal of SIGNALS) process.off(signal, exitOnSignal);
  };
}
