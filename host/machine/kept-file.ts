import { closeSync, openSync, readSync } from "node:fs";
import { readSystemFile } from "./system-file.js";

const buffer = Buffer.alloc(1 << 12);
/** Most of the descriptors are left for the rest of mlb. */
const MOST_KEPT =
  Number(/^Max open files +(\d+)/m.exec(readSystemFile("/proc/self/limits") ?? "")?.[1] ?? 0) / 4;
let kept = 0;

/** A short file of /proc that is read again and again. Opening it costs three times as much as reading it. */
export class KeptFile {
  #descriptor: number | undefined;

  constructor(private readonly path: string) {}

  /** Nothing if this kernel lacks it, or its task has gone. */
  read(): string | undefined {
    try {
      if (this.#descriptor === undefined) {
        if (kept >= MOST_KEPT) return readSystemFile(this.path);
        this.#descriptor = openSync(this.path, "r");
        kept++;
      }
      const length = readSync(this.#descriptor, buffer, 0, buffer.length, 0);
      return length < buffer.length ? buffer.toString("utf8", 0, length) : readSystemFile(this.path);
    } catch {
      // Another task may have the id by the next read.
      this.close();
      return undefined;
    }
  }

  close(): void {
    if (this.#descriptor === undefined) return;
    closeSync(this.#descriptor);
    this.#descriptor = undefined;
    kept--;
  }
}
