import { closeSync, openSync, readSync } from "node:fs";
import { readSystemFile } from "../../host/machine/system-file.js";

interface Mapping {
  readonly start: number;
  readonly end: number;
  readonly offset: number;
  readonly path: string;
}

/** A temporary array may be unmapped by now. Above this address, a gap beside a mapping was one. */
const MMAP_AREA = 2 ** 46 + 2 ** 45;
const GAP_BYTES = 2 ** 32;

function readAt(path: string, position: number, length: number): Buffer | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    const bytes = Buffer.alloc(length);
    return bytes.subarray(0, readSync(descriptor, bytes, 0, length, position));
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** A thread's memory, as it is now. */
export class AddressSpace {
  #mappings: Mapping[] | undefined;

  constructor(private readonly tid: number) {}

  /** Yama may forbid reading a process that is not a descendant. Its files then give all but a JIT's code. */
  code(address: number, length: number): Uint8Array {
    const bytes = readAt(`/proc/${this.tid}/mem`, address, length);
    if (bytes !== undefined) return bytes;
    const file = this.#read().find(
      ({ start, end, path }) => start <= address && address < end && path !== "",
    );
    const copy =
      file && readAt(`/proc/${this.tid}/root${file.path}`, address - file.start + file.offset, length);
    return copy ?? new Uint8Array();
  }

  /** Whether this can have been an address, and not a counter or a clock. */
  holds(address: number): boolean {
    const slack = address > MMAP_AREA ? GAP_BYTES : 0;
    return this.#read().some(({ start, end }) => start - slack <= address && address < end);
  }

  #read(): Mapping[] {
    const pattern = /^(\w+)-(\w+) r\S+ (\w+) \S+ \d+ *(\/.*)?/gm;
    this.#mappings ??= [...(readSystemFile(`/proc/${this.tid}/maps`) ?? "").matchAll(pattern)].map(
      (match) => {
        const [start, end, offset] = match.slice(1, 4).map((digits) => Number.parseInt(digits, 16));
        return { start, end, offset, path: match[4] ?? "" };
      },
    );
    return this.#mappings;
  }
}
