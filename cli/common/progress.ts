import { printable } from "../../model/basics/safe-text.js";
import type { Stream } from "./terminal.js";

const BAR_WIDTH = 20;
const REDRAW_MS = 100;
const CLEAR_LINE = "\r\x1b[K";

function clock(seconds: number): string {
  const whole = Math.ceil(seconds);
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const padded = (count: number): string => `${count}`.padStart(2, "0");
  return `${hours > 0 ? `${hours}:${padded(minutes)}` : minutes}:${padded(whole % 60)}`;
}

/** `fraction` of the work has taken `seconds`. */
export function barLine(fraction: number | undefined, seconds: number, detail: string): string {
  if (!fraction) return detail;
  const bar = "#".repeat(Math.floor(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, "-");
  return `[${bar}] ${Math.floor(100 * fraction)}%  ${detail}  ${clock(seconds / fraction - seconds)} left`;
}

/** One line that redraws itself on a terminal. Anywhere else it prints nothing. */
export class ProgressBar {
  #drawnAt: number | undefined;

  constructor(private readonly stream: Stream) {}

  show(line: () => string): void {
    if (!this.stream.isTTY || process.env.TERM === "dumb") return;
    if (this.#drawnAt !== undefined && Date.now() - this.#drawnAt < REDRAW_MS) return;
    this.#drawnAt = Date.now();
    this.stream.write(CLEAR_LINE + line().slice(0, (this.stream.columns || 80) - 1));
  }

  clear(): void {
    if (this.#drawnAt !== undefined) this.stream.write(CLEAR_LINE);
    this.#drawnAt = undefined;
  }
}

/** Shows a bar for as long as `work` takes, which says how far it has come and what it is at. */
export function withProgress<Result>(
  stream: Stream,
  work: (onProgress: (fraction: number, detail: string) => void) => Result,
): Result {
  const [bar, started] = [new ProgressBar(stream), Date.now()];
  try {
    return work((fraction, detail) =>
      bar.show(() => barLine(fraction, (Date.now() - started) / 1000, printable(detail))),
    );
  } finally {
    bar.clear();
  }
}
