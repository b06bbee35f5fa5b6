import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileError, readText } from "../../../host/files.js";
import { packageFile } from "../../../host/package-files.js";
import { layoutInCore } from "../../../kernel-patch/model-copy/stored-cores.js";
import type { Translation } from "../../../kernel-patch/translator/layout.js";
import { sourceOfFiles } from "../../../kernel-patch/translator/parts.js";
import type { Accelerator } from "../../guest/qemu.js";
import { wireSource } from "../wire/c-source.js";
import { type CallShape, type Protocol, protocolOf } from "../wire/shapes.js";
import type { Harness } from "./harness.js";

export type BackendName = "module" | "native";

/** The C, built and ready to run. */
export interface Backend {
  readonly name: BackendName;
  /** Such as "a module in Linux 6.1.0, under QEMU with KVM". */
  readonly description: string;
  readonly accelerator?: Accelerator;
  /** The CPU time after which a small step is an endless loop. */
  readonly hangMs: number;
  /** How many times longer than the model the C may take over a large step. */
  readonly slowdown: number;
  start(): Promise<Harness>;
}

export type Files = ReadonlyMap<string, string | Uint8Array>;

export const CORE_SOURCE = "mlb_core.c";
export const CORE_HEADER = "mlb_core.h";

/** The C under test. */
export interface Subject {
  /** Absent for fresh output of the translator. */
  readonly directory?: string;
  readonly source: string | Uint8Array;
  readonly protocol: Protocol;
  /** The core's header, and the parts of the harness that both back ends share. */
  readonly harnessFiles: Files;
}

export function harnessFile(name: string): string {
  return readText(packageFile("templates", "harness", name));
}

function readCoreFile(directory: string, name: string): Buffer {
  try {
    return readFileSync(join(directory, name));
  } catch (error) {
    throw fileError(join(directory, name), "read", error);
  }
}

/** With the parts that it includes. Latin-1 keeps every byte. */
function readCoreSource(directory: string): Buffer {
  return Buffer.from(
    sourceOfFiles(CORE_SOURCE, (name) => readCoreFile(directory, name).toString("latin1")),
    "latin1",
  );
}

/** A core from the first release takes no watch, and so cannot report a failure. */
function asDeclared(call: CallShape, header: string): CallShape {
  return new RegExp(`\\b${call.cName}\\s*\\(\\s*struct\\s+${call.watch}\\b`).test(header)
    ? call
    : { ...call, watch: undefined };
}

/** The translation's own C, or the files in `directory` in its place. */
export function subjectOf(translation: Translation, directory?: string): Subject {
  const source = directory === undefined ? translation.source : readCoreSource(directory);
  const header = directory === undefined ? translation.header : readCoreFile(directory, CORE_HEADER);
  const { balance, vetoesMove } = protocolOf(
    directory === undefined ? translation.layout : layoutInCore(translation.layout, `${header}`, directory),
  );
  const protocol = {
    balance: asDeclared(balance, `${header}`),
    ...(vetoesMove && { vetoesMove: asDeclared(vetoesMove, `${header}`) }),
  };
  const harnessFiles = new Map<string, string | Uint8Array>([
    [CORE_HEADER, header],
    ["wire.c", wireSource(protocol)],
    ...["harness.h", "channel.c", "arena.c"].map((name) => [name, harnessFile(name)] as const),
  ]);
  return { directory, source, protocol, harnessFiles };
}
