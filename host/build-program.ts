import { machine } from "node:os";
import { join } from "node:path";
import { cachedDirectory } from "./cache.js";
import { readText } from "./files.js";
import { packageFile } from "./package-files.js";
import { runOrFail } from "./run.js";

export const PROGRAM_FLAGS = ["-std=gnu11", "-O3", "-Wall", "-pthread"];

/** For each small C program, its folder in `templates`, and the files that it includes from there. */
const PROGRAMS = {
  stream: ["stress", "pin.h"],
  timed_stream: ["stress", "stream.c", "pin.h"],
  control: ["stress", "pin.h"],
  events: ["run", "requests.h"],
  migrate: ["run", "requests.h", "stat.h"],
  watch: ["run", "requests.h", "stat.h"],
  launch: ["run"],
};

/** Compiles a program, once, and gives its path. */
export async function buildProgram(name: keyof typeof PROGRAMS): Promise<string> {
  const [folder, ...headers] = PROGRAMS[name];
  const paths = [`${name}.c`, ...headers].map((file) => packageFile("templates", folder, file));
  const inputs = [...paths.map((path) => readText(path)), machine(), ...PROGRAM_FLAGS];
  const directory = await cachedDirectory(folder, inputs, async (draft) => {
    await runOrFail("gcc", [...PROGRAM_FLAGS, paths[0], "-o", join(draft, `mlb-${name}`)]);
  });
  return join(directory, `mlb-${name}`);
}
