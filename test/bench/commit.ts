import { rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { packageFile } from "../../host/package-files.js";
import { runOrFail } from "../../host/run.js";

/** Fills a folder with an earlier commit of this repository, which gets this checkout's packages. */
export async function unpackCommit(commit: string, folder: string) {
  const archive = join(folder, "commit.tar");
  await runOrFail("git", ["-C", packageFile(), "archive", `--output=${archive}`, "--end-of-options", commit]);
  await runOrFail("tar", ["-C", folder, "-xf", archive]);
  rmSync(archive);
  symlinkSync(packageFile("node_modules"), join(folder, "node_modules"));
}
