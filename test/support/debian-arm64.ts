// Debian's kernel, Node and busybox for an arm64 guest, unpacked into the cache.
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { cachedDirectory } from "../../host/cache.js";
import { dependenciesOf, unpackPackages } from "../../host/packages/debian.js";
import { runOrFail } from "../../host/run.js";
import { withPrivateApt } from "./newest-kernel.js";

/** The first release with Node 20. */
const SOURCE = { suite: "trixie", architecture: "arm64" };
const KERNEL = "linux-image-cloud-arm64";
const PROGRAMS = ["nodejs", "busybox-static"];
const LIBRARIES = "usr/lib/aarch64-linux-gnu";
const LOADER = "ld-linux-aarch64.so.1";

function unpackedRoot() {
  return cachedDirectory("debian-arm64", [SOURCE.suite, KERNEL, ...PROGRAMS], (draft) =>
    withPrivateApt(SOURCE, async (apt) => {
      // This apt takes nothing for installed, so its plan names every dependency.
      const query = ["install", "--simulate", "--no-install-recommends", ...PROGRAMS];
      const plan = await runOrFail("apt-get", [...apt, ...query]);
      const names = plan.match(/(?<=^Inst )\S+/gm) ?? [];
      await unpackPackages([...names, ...(await dependenciesOf(KERNEL, apt))], draft, apt);
      // The guest loads none of Debian's modules.
      rmSync(join(draft, "usr/lib/modules"), { recursive: true, force: true });
    }),
  );
}

/** ldd cannot read a program of another architecture. */
async function librariesOf(root: string, program: string) {
  const paths = new Set([program]);
  for (const path of paths) {
    const section = await runOrFail("aarch64-linux-gnu-readelf", ["--dynamic", join(root, path)]);
    for (const [, name] of section.matchAll(/\(NEEDED\).*\[(.+)\]/g)) paths.add(join(LIBRARIES, name));
  }
  return [...paths].slice(1);
}

/** Debian keeps some of Node's built-in modules in files, which the library names. */
function builtInsOf(library: Buffer) {
  return [...new Set(library.toString("latin1").match(/usr\/share\/nodejs\/[\w./-]+\.js/g))];
}

/** The kernel's image, and files for /node and /bin/sh. Only the first call needs a network. */
export async function debianArm64() {
  const root = await unpackedRoot();
  const file = (from, path = `/${from}`) => ({ path, data: readFileSync(join(root, from)), mode: 0o755 });
  const libraries = (await librariesOf(root, "usr/bin/node")).map((path) => file(path));
  const libnode = libraries.find(({ path }) => path.includes("/libnode."));
  const image = readdirSync(join(root, "boot")).find((name) => name.startsWith("vmlinuz-"));
  return {
    image: join(root, "boot", image),
    files: [
      ...libraries,
      ...builtInsOf(libnode.data).map((path) => file(path)),
      file(join(LIBRARIES, LOADER), `/lib/${LOADER}`),
      file("usr/bin/node", "/node"),
      file("usr/bin/busybox", "/bin/sh"),
    ],
  };
}
