import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { cachedDirectory } from "../../host/cache.js";
import { unpackPackages } from "../../host/packages/debian.js";
import { findTool, missingTool } from "../../host/run.js";

const PT_INTERP = 3;

function isStaticElf(program: Buffer): boolean {
  if (program.toString("latin1", 0, 5) !== "\x7fELF\x02") return false;
  const table = Number(program.readBigUInt64LE(0x20));
  const [entrySize, count] = [program.readUInt16LE(0x36), program.readUInt16LE(0x38)];
  const types = Array.from({ length: count }, (_, index) => program.readUInt32LE(table + index * entrySize));
  return !types.includes(PT_INTERP);
}

function firstStatic(paths: readonly (string | undefined)[]): Buffer | undefined {
  return paths.flatMap((path) => (path && existsSync(path) ? [readFileSync(path)] : [])).find(isStaticElf);
}

/** A busybox that runs without libraries: this machine's, or else Debian's, unpacked into the cache. */
export async function staticBusybox(): Promise<Buffer> {
  const installed = firstStatic([findTool("busybox"), findTool("busybox.static")]);
  if (installed !== undefined) return installed;
  const root = await cachedDirectory("busybox", ["busybox-static"], async (draft) => {
    if (findTool("apt-get") === undefined) throw missingTool("a static busybox");
    await unpackPackages(["busybox-static"], draft);
  });
  const unpacked = firstStatic([join(root, "bin/busybox"), join(root, "usr/bin/busybox")]);
  if (unpacked === undefined) throw missingTool("a static busybox");
  return unpacked;
}
