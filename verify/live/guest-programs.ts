import { readFileSync } from "node:fs";
import { join } from "node:path";
import { cachedDirectory } from "../../host/cache.js";
import { readText } from "../../host/files.js";
import { packageFile } from "../../host/package-files.js";
import { runOrFail } from "../../host/run.js";
import { buildInitramfs } from "../guest/initramfs.js";
import { buildModule } from "../guest/kbuild.js";

export const PMU_MODULE = "/synthetic_pmu.ko";

function source(name: string): string {
  return packageFile("templates", "live", name);
}

async function buildAgent(): Promise<Buffer> {
  const units = ["agent.c", "workloads.c"].map(source);
  const inputs = [...units, source("workloads.h")].map((path) => readText(path));
  const directory = await cachedDirectory("agent", inputs, async (draft) => {
    await runOrFail("gcc", ["-static", "-O2", "-Wall", "-o", join(draft, "agent"), ...units]);
  });
  return readFileSync(join(directory, "agent"));
}

/** The agent as init, and the synthetic PMU for the kernel that was built in `buildDirectory`. */
export async function liveInitramfs(buildDirectory: string): Promise<Buffer> {
  const files = new Map([["synthetic_pmu.c", readText(source("synthetic_pmu.c"))]]);
  const [agent, pmu] = await Promise.all([
    buildAgent(),
    buildModule({ buildDirectory, name: "synthetic_pmu", files }),
  ]);
  return buildInitramfs([
    { path: "/init", data: agent, mode: 0o755 },
    { path: PMU_MODULE, data: pmu },
  ]);
}
