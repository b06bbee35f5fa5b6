// Runs a command again whenever its inputs change.
import type { ChildProcess } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { SIGNALS } from "./cleanup.js";
import { start, stop } from "./run.js";

const POLL_MS = 150;
/** A run that is deep in a computation cannot answer a signal. */
const GRACE_MS = 1000;

export interface RerunOptions {
  /** Some text that changes whenever the inputs do. What it throws ends the watch. */
  readonly stateOfInputs: () => string;
  /** Its streams are pipes. They are closed at once if the run is cancelled. */
  readonly onStart: (run: ChildProcess) => void;
  /** For a run that was not cancelled. `killedBy` is the signal, if one ended it. */
  readonly onEnd: (killedBy: NodeJS.Signals | null) => void;
  readonly onChange: (wasRunning: boolean) => void;
}

/** SIGTERM first, which lets the run end what it has started. */
async function cancel(run: ChildProcess): Promise<void> {
  run.stdout?.destroy();
  run.stderr?.destroy();
  if (run.kill("SIGTERM"))
    await Promise.race([once(run, "exit"), sleep(GRACE_MS, undefined, { ref: false })]);
  await stop(run);
}

/**
 * Goes on until this process is told to end, and returns that signal once the last run is gone.
 * It polls, since that sees saves by rename, new folders, links and network file systems alike.
 */
export async function rerunOnChange(
  command: string,
  args: readonly string[],
  options: RerunOptions,
): Promise<NodeJS.Signals> {
  let signal: NodeJS.Signals | undefined;
  const onSignal = (received: NodeJS.Signals): void => {
    signal = received;
  };
  const look = async (): Promise<string> => {
    await sleep(POLL_MS);
    return options.stateOfInputs();
  };

  let state = options.stateOfInputs();
  for (const name of SIGNALS) process.on(name, onSignal);
  try {
    while (signal === undefined) {
      const run = start(command, args, { stdio: ["ignore", "pipe", "pipe"] });
      await once(run, "spawn");
      let isRunning = true;
      const onClose = (): void => {
        isRunning = false;
        options.onEnd(run.signalCode);
      };
      options.onStart(run.once("close", onClose));
      try {
        while (signal === undefined && (await look()) === state);
      } finally {
        await cancel(run.off("close", onClose));
      }
      if (signal !== undefined) break;
      options.onChange(isRunning);
      // Saves that come together make one run.
      for (let earlier: string | undefined; signal === undefined && earlier !== state; state = await look())
        earlier = state;
    }
    return signal;
  } finally {
    for (const name of SIGNALS) process.off(name, onSignal);
  }
}
