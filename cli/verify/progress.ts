import type { Progress } from "../../verify/differential/options.js";
import type { Stream } from "../common/terminal.js";
import { counted } from "./report.js";

const BAR_WIDTH = 20;
const REDRAW_MS = 100;
const CLEAR_LINE = "\r\x1b[K";

function clock(seconds: number): string {
  const whole = Math.ceil(seconds);
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const padded = (count: number): string => `${count}`.padStart(2, "0");
  return `${hours > 0 ? `${hours}:${padded(minutes)}` : minutes}:${padded(whole % 60)}`;
}

export function progressLine({ intervals, seconds, fraction }: Progress): string {
  const rate = Math.round(intervals / Math.max(seconds, 0.001)).toLocaleString("en-US");
  const figures = `${counted(intervals, "interval")}  ${rate}/s`;
  if (!fraction) return figures;
  const bar = "#".repeat(Math.floor(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, "-");
  return `[${bar}] ${Math.floor(100 * fraction)}%  ${figures}  ${clock(seconds / fraction - seconds)} left`;
}

/** One line that redraws itself on a terminal. Anywhere else it prints nothing. */
export class ProgressBar {
  #drawnAt: number | undefined;

  constructor(private readonly stream: Stream) {}

  update(progress: Progress): void {
    if (!this.stream.isTTY || process.env.TERM === "dumb") return;
    if (this.#drawnAt !== undefined && Date.now() - this.#drawnAt < REDRAW_MS) return;
    this.#drawnAt = Date.now();
    this.stream.write(CLEAR_LINE + progressLine(progress).slice(0, (this.stream.columns || 80) - 1));
  }

  clear(): void {
    if (this.#drawnAt !== undefined) this.stream.write(CLEAR_LINE);
    this.#drawnAt = undefined;
  }
}
