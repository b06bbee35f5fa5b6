import { existsSync, readdirSync, readlinkSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, isAbsolute, join, relative } from "node:path";
import { cachedDirectory } from "../../host/cache.js";
import { dependenciesOf, unpackPackages } from "../../host/packages/debian.js";
import { findTool } from "../../host/run.js";
import { InconclusiveError } from "../../model/basics/errors.js";

export interface GuestKernel {
  readonly image: string;
  /** What the module is built against. */
  readonly buildDirectory: string;
}

const META_PACKAGE = "linux-headers-cloud-amd64";
const OTHERWISE = "or name a kernel with --kernel-image and --kernel-build, or use --backend native";

/** The image is named after the headers, so the two always match. */
async function packagesToFetch(): Promise<string[]> {
  if (findTool("apt-get") === undefined)
    throw new InconclusiveError(`the stock guest comes from Debian's apt; run this on Debian, ${OTHERWISE}`);
  const headers = (await dependenciesOf(META_PACKAGE)).find((name) => name.startsWith("linux-headers-"));
  if (headers === undefined)
    throw new InconclusiveError(`apt does not know ${META_PACKAGE}; run apt-get update, ${OTHERWISE}`);
  const parts = (await dependenciesOf(headers)).filter((name) => /^linux-(headers|kbuild)-/.test(name));
  return [headers.replace("-headers-", "-image-"), headers, ...parts];
}

function onlyEntry(directory: string, pattern: RegExp): string {
  const name = existsSync(directory)
    ? readdirSync(directory).find((entry) => pattern.test(entry))
    : undefined;
  if (name !== undefined) return join(directory, name);
  throw new InconclusiveError(
    `${directory}: Debian's kernel is not laid out as expected; delete it, ${OTHERWISE}`,
  );
}

function locate(root: string): GuestKernel {
  return {
    image: onlyEntry(join(root, "boot"), /^vmlinuz-/),
    buildDirectory: onlyEntry(join(root, "usr/src"), /^linux-headers-.*amd64$/),
  };
}

/** The packages expect to be at the root of the file system. */
function relocate(root: string): void {
  const { buildDirectory } = locate(root);
  const common = onlyEntry(dirname(buildDirectory), /^linux-headers-.*-common$/);
  writeFileSync(join(buildDirectory, "Makefile"), `include ${relative(buildDirectory, common)}/Makefile\n`);
  for (const directory of [buildDirectory, common]) {
    for (const entry of readdirSync(directory, { withFileTypes: true })) {
      const path = join(directory, entry.name);
      const target = entry.isSymbolicLink() ? readlinkSync(path) : "";
      if (!isAbsolute(target)) continue;
      rmSync(path);
      symlinkSync(relative(directory, join(root, target)), path);
    }
  }
}

/** Debian's cloud kernel and its headers, in the cache. Only the first call needs apt or a network. */
export async function stockKernel(onProgress: (message: string) => void = () => {}): Promise<GuestKernel> {
  const root = await cachedDirectory("stock-kernel", [META_PACKAGE], async (draft) => {
    const packages = await packagesToFetch();
    onProgress(`Fetching ${packages[0]} and its headers into the cache; nothing is installed`);
    await unpackPackages(packages, draft).catch((error: unknown) => {
      if (!(error instanceof InconclusiveError)) throw error;
      throw new InconclusiveError(`${error.message}\nCheck the network and run apt-get update, ${OTHERWISE}`);
    });
    // The guest loads none of Debian's modules.
    for (const unused of ["lib/modules", "usr/lib/modules"])
      rmSync(join(draft, unused), { recursive: true, force: true });
    relocate(draft);
  });
  return locate(root);
}
