import type { FindLandmark } from "../../host/input/prefixed-lines.js";
import { csvRowParser } from "./stat-csv.js";
import { SCIENTIFIC } from "./stat-number.js";
import { JSON_ROW, MAX_ROW_LENGTH, TIME } from "./stat-row.js";
import { parseTextRow } from "./stat-text.js";

const HEADING =
  /Performance counter stats for|# started on |# +time +\S.{0,40}\bevents|(?<![\d.,])\d{1,10}[.,]\d{1,9}(?: +\+- +\S+)? +seconds time elapsed/;
/** A row that can only be perf's has a time, or else a run time and its share. */
const MAY_BE_ROW = new RegExp(
  String.raw`${TIME}|\d\D{1,16}\d{1,3}[.,]\d\d(?!\d)|\d[,;\t|] ?(?:100\b|${SCIENTIFIC})`,
);
const STARTS_WITH_TIME = /^\s*\d{1,10}(?:[.,]\d|[,;\t|])/;
/** After a space or a closing mark, but not within a time of day. */
const ROW_START = /^|(?<=[\s:\]>|)=]|^[+#])(?<!\d\d:\d\d:)(?=[\dCSN<])/g;
/** In "rank 1 5000", the space is not between groups of digits. */
const TWO_NUMBERS = /^\s*(?!\d{1,3}(?: \d{3})+(?!\d))\d+ +\d/;
const MAX_STARTS = 24;

/** Finds the lines that only `perf stat` prints, behind any prefix. */
export function statLandmarks(): FindLandmark {
  const parseCsvRow = csvRowParser();
  const isRow = (text: string, isWholeLine: boolean): boolean => {
    if (TWO_NUMBERS.test(text)) return false;
    const row = parseCsvRow(text) ?? parseTextRow(text);
    if (!row?.isCertain) return false;
    // A thread's name could begin anywhere.
    if (row.time === undefined) return isWholeLine || row.thread === undefined;
    return STARTS_WITH_TIME.test(text) && Math.trunc(row.time) === Number.parseInt(text, 10);
  };
  return (text) => {
    const heading = HEADING.exec(text);
    if (heading !== null) return { at: heading.index, kind: "heading" };
    if (JSON_ROW.test(text)) return { at: Math.max(text.search(/\[?\{ ?"/), 0), kind: "row" };
    if (text.length > MAX_ROW_LENGTH || !MAY_BE_ROW.test(text)) return undefined;
    const starts = [...text.matchAll(ROW_START)].slice(0, MAX_STARTS).map(({ index }) => index);
    const at = starts.find((start) => isRow(text.slice(start), start === 0));
    return at === undefined ? undefined : { at, kind: "row" };
  };
}
