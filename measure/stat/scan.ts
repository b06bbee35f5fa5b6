import { OtherInput } from "../../formats/other-input.js";
import { csvRowParser } from "../../formats/perf/stat-csv.js";
import { statLandmarks } from "../../formats/perf/stat-landmark.js";
import type { StatRow } from "../../formats/perf/stat-row.js";
import { inputName } from "../../host/input/decode.js";
import { readPrefixedLines } from "../../host/input/prefixed-lines.js";
import { InputError } from "../../model/basics/errors.js";
import { withCores } from "./core-rows.js";
import { type Block, Scanner } from "./scanner.js";

export interface Scan {
  /** Source by source. */
  readonly blocks: readonly Block[];
  /** Lines that were skipped, though they name an event of interest. */
  readonly doubtfulLines: readonly number[];
  /** The error that perf printed beside its counts. */
  readonly complaint?: string;
  /** What the file seems to be instead, when none of its rows is surely perf stat's. */
  readonly otherwise?: InputError;
}

const MAX_ROWS = 2_000_000;

/** Where perf's own rows can be told apart, what merely looks like a row is a program's output. */
function withoutLookalikes(scanners: readonly Scanner[], ofInterest: RegExp, other: OtherInput): Scan {
  const blocks = scanners.flatMap((scanner) => scanner.blocks);
  const rows = blocks.flatMap((block) => block.rows);
  const hasCertain = rows.some(({ isCertain }) => isCertain);
  const isKept = (row: StatRow): boolean => row.isCertain || !hasCertain;
  const dropped = rows.filter((row) => !isKept(row) && ofInterest.test(row.event));
  const skipped = scanners.flatMap(({ doubtfulLines }) => doubtfulLines);
  return {
    blocks: blocks
      .map((block) => ({ ...block, rows: withCores(block.rows.filter(isKept), block.cores) }))
      .filter(({ rows }) => rows.length > 0),
    doubtfulLines: [...skipped, ...dropped.map(({ line }) => line)].sort((a, b) => a - b),
    complaint: other.complaint(),
    otherwise: hasCertain ? undefined : other.refusal(),
  };
}

/** Finds the rows of `perf stat` in a file, whatever their format and whatever lies between them. */
export async function scanStatFile(path: string, ofInterest: RegExp): Promise<Scan> {
  const name = inputName(path);
  const [scanners, parseCsvRow, other] = [
    new Map<string, Scanner>(),
    csvRowParser(),
    new OtherInput(path, "stat"),
  ];
  let rowCount = 0;
  for await (const lines of readPrefixedLines(path, statLandmarks())) {
    for (const { line, source, text, whole } of lines) {
      const scanner = scanners.get(source) ?? new Scanner(source, ofInterest, parseCsvRow);
      const earlierCount = scanner.rowCount;
      try {
        scanner.add(text, line);
      } catch (error) {
        throw error instanceof InputError ? new InputError(`${name}:${line}: ${error.message}`) : error;
      }
      if (!scanner.isBlank) scanners.set(source, scanner);
      if (scanner.lastCertainLine !== line) other.see(whole, line);
      rowCount += scanner.rowCount - earlierCount;
      if (rowCount > MAX_ROWS)
        throw new InputError(`${name}:${line}: holds more than ${MAX_ROWS} counts; split the file`);
    }
  }
  const scan = withoutLookalikes([...scanners.values()], ofInterest, other);
  if (scan.blocks.length > 0) return scan;
  const where = scan.doubtfulLines.length > 0 ? `:${scan.doubtfulLines[0]}` : "";
  throw (
    scan.otherwise ??
    new InputError(
      `${name}${where}: holds no counts that perf stat prints. perf writes them to standard error, ` +
        `so save them with -o FILE or 2>FILE, and without --metric-only${other.beginning()}`,
    )
  );
}
