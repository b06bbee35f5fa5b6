import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { withScratchDirectory } from "../../../host/files.js";
import { run } from "../../../host/run.js";
import { CORE_HEADER, CORE_SOURCE, type Subject } from "./backend.js";
import { COMMON_FLAGS, SHIM } from "./native-build.js";

/** Whether a core that was edited by hand may have a variable that outlasts a call. Generated C has none. */
export async function mayKeepOwnState({ directory, source, harnessFiles }: Subject): Promise<boolean> {
  if (directory === undefined) return false;
  return withScratchDirectory(async (cwd) => {
    writeFileSync(join(cwd, CORE_SOURCE), source);
    writeFileSync(join(cwd, CORE_HEADER), harnessFiles.get(CORE_HEADER) ?? "");
    const { code, stdout } = await run("gcc", [...COMMON_FLAGS, "-I", SHIM, "-S", "-o", "-", CORE_SOURCE], {
      cwd,
    });
    return code !== 0 || /^\s*(\.section\s+)?\.(t?data|t?bss|l?comm)\b/m.test(stdout);
  });
}
