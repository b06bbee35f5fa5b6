import { closeSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { onEarlyExit } from "../../host/cleanup.js";
import { draftPathFor, fileError, replaceablePath } from "../../host/files.js";
import { type Core, schemaOf } from "../../model/balancer/shipped-core.js";
import { jsonLine } from "../../model/basics/safe-text.js";
import { revisionOf } from "../../model/records/stored.js";
import type { Interval } from "../../model/records/types.js";
import { FIRST_REVISION, type Schema } from "../../model/schema/schema.js";
import { TRACE_VERSION, type TraceHeader } from "./header.js";

const FLUSH_CHARACTERS = 1 << 20;

/** Writes a trace, gzipped if its name ends in `.gz`. The file appears, whole, on `commit`. */
export class TraceWriter {
  readonly #path: string;
  readonly #schema: Schema;
  readonly #move: { readonly draft: string; readonly target: string } | undefined;
  readonly #descriptor: number;
  readonly #withdraw: () => void;
  #pending = "";
  #open = true;

  /** `core` makes the decisions. Default: the shipped one. */
  constructor(path: string, core?: Core) {
    this.#schema = schemaOf(core);
    this.#path = path;
    try {
      const target = replaceablePath(path);
      this.#move = target === undefined ? undefined : { draft: draftPathFor(target), target };
      this.#descriptor = openSync(this.#move?.draft ?? path, "w");
    } catch (error) {
      throw fileError(path, "write", error);
    }
    this.#withdraw = onEarlyExit(() => this.discard());
  }

  header({ source, note, params, state, revision = revisionOf(this.#schema, params) }: TraceHeader): void {
    this.#line({
      mlbTrace: TRACE_VERSION,
      source,
      note,
      revision: revision > FIRST_REVISION ? revision : undefined,
      params,
      state: state?.length ? state : undefined,
    });
  }

  interval(interval: Interval): void {
    this.#line(interval);
  }

  commit(): void {
    this.#flush();
    this.#attempt(() => this.#move && renameSync(this.#move.draft, this.#move.target));
    this.discard();
  }

  /** Leaves no file, or the old one. After `commit` it does nothing, so it suits a `finally`. */
  discard(): void {
    if (!this.#open) return;
    this.#open = false;
    this.#withdraw();
    closeSync(this.#descriptor);
    if (this.#move !== undefined) rmSync(this.#move.draft, { force: true });
  }

  #line(record: object): void {
    this.#pending += `${jsonLine(record)}\n`;
    if (this.#pending.length >= FLUSH_CHARACTERS) this.#flush();
  }

  #flush(): void {
    this.#attempt(() =>
      writeFileSync(this.#descriptor, this.#path.endsWith(".gz") ? gzipSync(this.#pending) : this.#pending),
    );
    this.#pending = "";
  }

  #attempt(operation: () => void): void {
    try {
      operation();
    } catch (error) {
      this.discard();
      throw fileError(this.#path, "write", error);
    }
  }
}
