import type { Progress } from "../../verify/differential/options.js";
import { barLine } from "../common/progress.js";
import { counted } from "./report.js";

export function progressLine({ intervals, seconds, fraction }: Progress): string {
  const rate = Math.round(intervals / Math.max(seconds, 0.001)).toLocaleString("en-US");
  return barLine(fraction, seconds, `${counted(intervals, "interval")}  ${rate}/s`);
}
