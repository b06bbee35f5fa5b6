import { InputError } from "../../model/basics/errors.js";
import { decodeFile, inputName, type OnRead } from "./decode.js";

export const MAX_LINE_BYTES = 64 * 1024 * 1024;

export interface LineBatch {
  /** The number of the first line, from 1. */
  readonly firstLine: number;
  /** Without their line ends. Blank lines are kept, so that the numbers hold. */
  readonly lines: readonly string[];
}

/** Cuts text into batches of lines, since an await for each line would cost more than parsing it. */
export async function* splitLines(chunks: AsyncIterable<string>, name: string): AsyncGenerator<LineBatch> {
  let firstLine = 1;
  let unfinished = "";
  let unfinishedBytes = 0;
  let afterReturn = false;
  for await (const decoded of chunks) {
    if (decoded === "") continue;
    const text: string = afterReturn && decoded.startsWith("\n") ? decoded.slice(1) : decoded;
    afterReturn = text.endsWith("\r");
    const lines = text.includes("\r") ? text.split(/\r\n?|\n/) : text.split("\n");
    unfinishedBytes += Buffer.byteLength(lines[0]);
    if (unfinishedBytes > MAX_LINE_BYTES)
      throw new InputError(`${name}:${firstLine}: the line is longer than 64 MiB`);
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? "";
    if (lines.length === 0) continue;
    unfinishedBytes = Buffer.byteLength(unfinished);
    yield { firstLine, lines };
    firstLine += lines.length;
  }
  if (unfinished !== "") yield { firstLine, lines: [unfinished] };
}

/** Streams a text file, in any encoding of `decodeFile`. */
export function readLines(path: string, onRead?: OnRead): AsyncGenerator<LineBatch> {
  return splitLines(decodeFile(path, onRead), inputName(path));
}
