import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { run, runOrFail } from "../run.js";

/** What apt's lists say that a package depends on. Nothing if they do not know it. */
export async function dependenciesOf(name: string, aptOptions: readonly string[] = []): Promise<string[]> {
  const { stdout } = await run("apt-cache", [...aptOptions, "depends", "--important", name]);
  return [...stdout.matchAll(/^\s*\|?Depends: ([a-z0-9]\S*)$/gm)].map((match) => match[1]);
}

/** Downloads packages and unpacks them into an empty folder. Installs nothing, and needs no root. */
export async function unpackPackages(
  names: readonly string[],
  directory: string,
  aptOptions: readonly string[] = [],
): Promise<void> {
  await runOrFail("apt-get", [...aptOptions, "download", ...names], { cwd: directory });
  const archives = readdirSync(directory).map((name) => join(directory, name));
  // One at a time, since the packages share folders.
  for (const archive of archives) {
    await runOrFail("dpkg-deb", ["-x", archive, directory]);
    rmSync(archive);
  }
}
