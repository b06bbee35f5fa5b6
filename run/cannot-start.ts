import { fileError } from "../host/files.js";
import { InputError } from "../model/basics/errors.js";
import { printable, shellQuote } from "../model/basics/safe-text.js";

export function cannotStart(program: string, error: Partial<NodeJS.ErrnoException>): InputError {
  if (error.code !== "ENOENT") return fileError(printable(program), "run", error);
  const advice = /[\s|;&<>]/.test(program) ? "; no shell reads it, so for one use -- sh -c '…'" : "";
  return new InputError(`${printable(shellQuote(program))}: no such command${advice}`);
}
