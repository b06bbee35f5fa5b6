import { machine } from "node:os";
import { join } from "node:path";
import { cachedDirectory } from "../host/cache.js";
import { readText } from "../host/files.js";
import { packageFile } from "../host/package-files.js";
import { runOrFail } from "../host/run.js";

export const LOAD_FLAGS = ["-std=gnu11", "-O3", "-Wall"];

/** Compiles a program of `templates/stress`, once, and gives its path. */
export async function buildLoad(name: "stream" | "control"): Promise<string> {
  const [source, header] = [`${name}.c`, "pin.h"].map((file) => packageFile("templates", "stress", file));
  const inputs = [readText(source), readText(header), machine(), ...LOAD_FLAGS];
  const directory = await cachedDirectory("stress", inputs, async (draft) => {
    await runOrFail("gcc", [...LOAD_FLAGS, source, "-o", join(draft, `mlb-${name}`)]);
  });
  return join(directory, `mlb-${name}`);
}
