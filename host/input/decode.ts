import { isAscii } from "node:buffer";
import { createReadStream } from "node:fs";
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { InputError } from "../../model/basics/errors.js";
import { shellQuote } from "../../model/basics/safe-text.js";
import { fileError } from "../files.js";

type Chunks = AsyncIterable<Buffer>;

/** Told how many bytes of a file have been read so far. */
export type OnRead = (bytes: number) => void;

const CHUNK_BYTES = 256 * 1024;

/** By their first four bytes. */
const OTHER_FORMATS = new Map([
  ["fffe0000", "is UTF-32; save it as UTF-8"],
  ["0000feff", "is UTF-32; save it as UTF-8"],
  ["fd377a58", "is compressed with xz; unpack it, or use gzip"],
  ["28b52ffd", "is compressed with zstd; unpack it, or use gzip"],
  ["425a6839", "is compressed with bzip2; unpack it, or use gzip"],
  ["504b0304", "is a zip archive or a spreadsheet; save it as plain text"],
]);

/** In either byte order. */
const PERF_DATA = /^(PERFILE2|2ELIFREP)/;
const HEAD_BYTES = 8;

/** How messages name an input. `-` is standard input. */
export function inputName(path: string): string {
  return path === "-" ? "standard input" : path;
}

/** The first bytes of a stream, and the whole stream again. */
async function peek(chunks: Chunks): Promise<[Buffer, Chunks]> {
  const iterator = chunks[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  while (head.length < HEAD_BYTES) {
    const next = await iterator.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* whole(): Chunks {
    try {
      yield head;
      for (let next = await iterator.next(); !next.done; next = await iterator.next()) yield next.value;
    } finally {
      await iterator.return?.();
    }
  }
  return [head, whole()];
}

/** By the byte-order mark, or else by the zero half of a first character that is ASCII. */
function encodingOf(head: Buffer, name: string): string {
  const start = head.subarray(0, 4).toString("hex");
  if (OTHER_FORMATS.has(start)) throw new InputError(`${name}: ${OTHER_FORMATS.get(start)}`);
  if (PERF_DATA.test(head.toString("latin1", 0, HEAD_BYTES))) {
    const file = name === inputName("-") ? "FILE" : shellQuote(name);
    throw new InputError(
      `${name}: is a perf.data file, which only perf reads. For a trace, run: perf script -i ${file} --header -I | ` +
        "mlb record --from - --out TRACE. For mlb metrics, save the text that perf stat prints",
    );
  }
  if (start.startsWith("fffe") || (head[0] !== 0 && head[1] === 0)) return "utf-16le";
  if (start.startsWith("feff") || (head[0] === 0 && head[1] > 0)) return "utf-16be";
  return "utf-8";
}

/** Decodes chunk after chunk, and with none, what is left. Most files are ASCII, which needs only copying. */
function decoderFor(encoding: string): (chunk?: Buffer) => string {
  const decoder = new TextDecoder(encoding);
  let canCopy = false;
  return (chunk) => {
    if (chunk === undefined) return decoder.decode();
    const isPlain = encoding === "utf-8" && chunk.length > 0 && isAscii(chunk);
    const text = isPlain && canCopy ? chunk.toString("latin1") : decoder.decode(chunk, { stream: true });
    // After ASCII, the decoder is past any byte-order mark, and in the middle of no character.
    canCopy = isPlain;
    return text;
  };
}

/** A file's text as it comes: UTF-8 or UTF-16, with or without a byte-order mark, gzipped or not. */
export async function* decodeFile(path: string, onRead?: OnRead): AsyncGenerator<string> {
  try {
    const file = path === "-" ? undefined : createReadStream(path, { highWaterMark: CHUNK_BYTES });
    let [head, chunks] = await peek(file ?? process.stdin);
    if (head[0] === 0x1f && head[1] === 0x8b) {
      // An error reaches the reader through the last stream, so the callback has nothing to do.
      [head, chunks] = await peek(
        pipeline(Readable.from(chunks), createGunzip({ chunkSize: CHUNK_BYTES }), () => {}),
      );
    }
    const decode = decoderFor(encodingOf(head, inputName(path)));
    for await (const chunk of chunks) {
      if (file !== undefined) onRead?.(file.bytesRead);
      yield decode(chunk);
    }
    yield decode();
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code, message } = error as NodeJS.ErrnoException;
    if (code?.startsWith("Z_")) throw new InputError(`${inputName(path)}: damaged gzip data: ${message}`);
    throw fileError(inputName(path), "read", error);
  }
}
