import { InputError } from "../../model/basics/errors.js";
import { withoutComments } from "../anchors/source-file.js";
import type { KernelTree } from "./kernel-tree.js";

/** Where stream_open() is declared, and where it is defined, in case the declaration moves. */
export const AGE_FILES: readonly string[] = ["include/linux/fs.h", "fs/open.c"];

const STREAM_OPEN_SINCE = "5.1";

/** RHEL 8's 4.18 has a later kernel's scheduler, and so every anchor, but not all that the glue calls. */
export function refuseIfTooOld(tree: KernelTree): void {
  const texts = AGE_FILES.map((path) => tree.readIfPresent(path));
  if (texts.some((text) => /\bstream_open\s*\(/.test(withoutComments(text ?? "")))) return;
  // A partial tree has only its version to go by.
  const isOldVersion =
    /^\d/.test(tree.version) && tree.version.localeCompare(STREAM_OPEN_SINCE, "en", { numeric: true }) < 0;
  if (texts[0] === undefined && !isOldVersion) return;
  throw new InputError(
    `${tree.nameOf(texts[0] === undefined ? "Makefile" : AGE_FILES[0])}: Linux ${tree.version} is too old: ` +
      "it lacks stream_open(); mlb needs Linux 5.15 or later",
  );
}
