import { accessSync, constants, existsSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { InputError } from "../model/basics/errors.js";
import { fileError } from "./files.js";

function isSameFile(one: string, other: string): boolean {
  if (!existsSync(one) || !existsSync(other)) return false;
  const [first, second] = [statSync(one), statSync(other)];
  return first.isFile() && first.dev === second.dev && first.ino === second.ino;
}

/** Refuses, before a long run, a path that could not be written after it, or that would replace a trace. */
export function checkOutputPath(path: string, traces: readonly string[] = []): void {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory()) throw new Error("it is a folder");
    accessSync(stats === undefined || stats.isFile() ? dirname(path) : path, constants.W_OK);
  } catch (error) {
    throw fileError(path, "write", error);
  }
  if (traces.some((trace) => isSameFile(trace, path)))
    throw new InputError(`${path}: is a trace being verified; write to another file`);
}
