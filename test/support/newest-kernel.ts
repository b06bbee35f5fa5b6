// Debian's newest kernel is in the backports of a later release than the one that runs the tests.
// apt fetches it through a configuration of its own, so nothing is installed and root is not needed.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cachedDirectory } from "../../host/cache.js";
import { withScratchDirectory } from "../../host/files.js";
import { dependenciesOf, unpackPackages } from "../../host/packages/debian.js";
import { runOrFail } from "../../host/run.js";
import { cachedTree } from "../../kernel-patch/tree/tarball.js";

const SUITE = "trixie-backports";
const KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg";

async function debianMirror() {
  const query = ["indextargets", "--format", "$(REPO_URI)", "Origin: Debian", "Label: Debian"];
  const [mirror] = (await runOrFail("apt-get", query)).split("\n");
  if (mirror === "") throw new Error("apt knows no Debian mirror; run apt-get update");
  return mirror;
}

async function privateAptOptions(directory: string, suite: string, architecture?: string) {
  for (const folder of ["lists/partial", "cache/archives/partial", "parts"])
    mkdirSync(join(directory, folder), { recursive: true });
  const sources = join(directory, "sources.list");
  writeFileSync(sources, `deb [signed-by=${KEYRING}] ${await debianMirror()} ${suite} main\n`);
  return Object.entries({
    "Dir::Etc::SourceList": sources,
    "Dir::Etc::SourceParts": join(directory, "parts"),
    "Dir::State::Lists": join(directory, "lists"),
    "Dir::State::Status": "/dev/null",
    "Dir::Cache": join(directory, "cache"),
    ...(architecture && { "APT::Architecture": architecture, "APT::Architectures": architecture }),
  }).flatMap(([name, value]) => ["-o", `${name}=${value}`]);
}

/** Fetches the suite's lists, and gives `work` the options that make apt use them. */
export function withPrivateApt({ suite, architecture }: { suite: string; architecture?: string }, work) {
  return withScratchDirectory(async (scratch) => {
    const apt = await privateAptOptions(scratch, suite, architecture);
    await runOrFail("apt-get", [...apt, "update", "-qq", "--error-on=any"]);
    return work(apt);
  });
}

/** The source tarball that the suite's `linux-source` stands for today, in the cache. */
export function fetchNewestKernel() {
  return withPrivateApt({ suite: SUITE }, async (apt) => {
    const name = (await dependenciesOf("linux-source", apt)).find((one) => one.startsWith("linux-source-"));
    if (name === undefined) throw new Error(`${SUITE} has no linux-source`);
    const release = await runOrFail("apt-cache", [...apt, "show", name]);
    const root = await cachedDirectory("newest-kernel", [release], (draft) =>
      unpackPackages([name], draft, apt),
    );
    return { series: name.slice("linux-source-".length), tarball: join(root, `usr/src/${name}.tar.xz`) };
  });
}

/** The part of the newest kernel that says which CPUs there are, and what they count. */
export async function newestCpuTables() {
  return cachedTree((await fetchNewestKernel()).tarball, [
    "arch/arm64/include/asm/cputype.h",
    "arch/x86/events",
    "arch/x86/include/asm/intel-family.h",
    "arch/x86/kernel/cpu/amd.c",
    "tools/perf/pmu-events/arch",
  ]);
}
