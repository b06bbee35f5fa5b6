// Starts the user's command as if mlb were not there: with its files, its terminal and its signals.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import type { Duplex } from "node:stream";
import { failureIn } from "../host/helper.js";
import { cannotStart } from "./cannot-start.js";

const PASSED_ON = [
  "SIGHUP",
  "SIGINT",
  "SIGQUIT",
  "SIGTERM",
  "SIGUSR1",
  "SIGUSR2",
  "SIGALRM",
  "SIGWINCH",
] as const;

export interface Ending {
  /** As a shell gives it: 128 more than a signal's number, and 126 or 127 for a command that cannot be run. */
  readonly exitCode: number;
  readonly wasInterrupted: boolean;
  readonly notStarted?: string;
}

export interface Launched {
  /** The command's parent. */
  readonly root: number;
  readonly ending: Promise<Ending>;
  /** Until then, mlb outlives the signals that it passes on. */
  release(): void;
}

/** `launcher` is `templates/run/launch.c`, built. */
export async function launch(
  launcher: string,
  words: readonly string[],
  files: readonly number[],
): Promise<Launched> {
  const socket = Math.max(2, ...files) + 1;
  const stdio = Array.from({ length: socket }, (_, each) =>
    each <= 2 || files.includes(each) ? each : "ignore",
  );
  const passOn = (signal: NodeJS.Signals): void =>
    void channel.write(Uint8Array.of(constants.signals[signal]));
  const release = (): void => {
    for (const signal of PASSED_ON) process.off(signal, passOn);
  };
  for (const signal of PASSED_ON) process.on(signal, passOn);
  const child = spawn(launcher, [`${socket}`, ...words], { stdio: [...stdio, "pipe"] });
  const channel = child.stdio[socket] as Duplex;
  let report = "";
  // A signal that is passed on just as the launcher ends breaks the socket, with the report unread.
  let isReportLost = false;
  channel.on("error", () => (isReportLost = report === "")).on("data", (text) => (report += text));
  await once(child, "spawn");
  const ending = once(child, "close").then(([code, signal]: (number | NodeJS.Signals | null)[]): Ending => {
    const failure = failureIn(report);
    return {
      exitCode: typeof code === "number" ? code : 128 + constants.signals[signal as NodeJS.Signals],
      wasInterrupted: code === 128 + constants.signals.SIGINT && (report !== "" || isReportLost),
      notStarted: failure && cannotStart(words[0], { code: failure, errno: Number(report) }).message,
    };
  });
  return { root: child.pid as number, ending, release };
}
