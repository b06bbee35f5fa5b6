// Runs a shell script, with the built mlb on its PATH, in a guest on one of Debian's own kernels.
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { cachePath } from "../../host/cache.js";
import { withScratchDirectory } from "../../host/files.js";
import { packageFile } from "../../host/package-files.js";
import { runOrFail } from "../../host/run.js";
import { ARCHITECTURES, type Arch } from "../../verify/guest/architecture.js";
import { staticBusybox } from "../../verify/guest/busybox.js";
import { isFault } from "../../verify/guest/console.js";
import { emulatorFault } from "../../verify/guest/emulator-fault.js";
import { buildInitramfs } from "../../verify/guest/initramfs.js";
import { type GuestOptions, startGuest } from "../../verify/guest/qemu.js";
import { stockKernel } from "../../verify/guest/stock-kernel.js";
import { GUEST_KINDS } from "../../verify/live/guest-kinds.js";
import { BUILT } from "./built.js";
import { debianArm64 } from "./debian-arm64.js";

export interface StockGuestOptions {
  /** Names the console's log, in the cache. */
  readonly name: string;
  /** For busybox's shell, as root in /out. Its exit code is ignored. */
  readonly script: string;
  /** Default: `x86_64`. */
  readonly arch?: Arch;
  /** Default: 2. */
  readonly cpus?: number;
  /** Last-level caches, which share the CPUs of the one NUMA node equally. Default, and all that arm64 has: 1. */
  readonly caches?: number;
  /** From a name on the guest's PATH to a C file here. The shell prefers an applet of the same name. */
  readonly programs?: Readonly<Record<string, string>>;
  /** For each boot, on the host's clock. Default: five minutes. */
  readonly timeoutMs?: number;
}

const PACKAGES = ["commander", "zod", "handlebars", "source-map", "iced-x86"];
const HELPER_FLAGS = ["-std=gnu11", "-O3", "-Wall", "-pthread"];
const MEMORY_MIB = 1024;
const ATTEMPTS = 3;
const [STARTED, RESULTS, DONE] = ["started", "results", "done"].map((word) => `stock-guest: ${word}`);

// Results leave by the console: arm64's board has one serial port, and Debian's virtio drivers are modules.
const INIT = `#!/bin/sh
export PATH=/usr/local/bin:/bin HOME=/root
# The shell finds its applets through /proc, so until that is mounted they need this detour.
(exec -a mount /bin/sh -t proc proc /proc)
ln -s sh /bin/busybox
/bin/busybox --install -s /bin
mount -t sysfs sysfs /sys
mount -t devtmpfs devtmpfs /dev
mount -t tmpfs tmpfs /tmp
ln -s /node /usr/local/bin/node
mkdir -p /root
mkdir -m 1777 /out
cd /out
echo "${STARTED}"
# Shown as it comes, for a time-out's message. A pipe would wait for the script's background jobs.
: >/output
tail -f /output | while IFS= read -r line; do echo "| $line"; done &
sh /script </dev/null >>/output 2>&1
kill -KILL -1
dmesg -n 1
echo
echo "${RESULTS}"
tar -cz -C / output out 2>/dev/null | base64
echo "${DONE}"
# Setting the terminal waits until it has sent everything.
stty -echo
reboot -f
`;

const GCC = `#!/bin/sh
for word; do
  case $word in *.c) source=$word ;; esac
  [ "$previous" = -o ] && out=$word
  previous=$word
done
prebuilt=/prebuilt/$(basename "$source" .c)
[ -f "$prebuilt" ] && exec cp "$prebuilt" "$out"
echo "gcc: this guest has nothing prebuilt for: $*" >&2
exit 1
`;

const executable = (path: string, data) => ({ path, data, mode: 0o755 });

function filesUnder(folder: string, path: string, wanted = /./) {
  return readdirSync(folder, { recursive: true })
    .filter((name) => wanted.test(name) && statSync(join(folder, name)).isFile())
    .map((name) => ({ path: join(path, name), data: readFileSync(join(folder, name)) }));
}

/** The built mlb, in /mlb. */
export function builtMlb() {
  return [
    { path: "/mlb/package.json", data: readFileSync(packageFile("package.json")) },
    ...filesUnder(BUILT, "/mlb/dist", /\.js$/),
    ...["model/core", "templates"].flatMap((name) => filesUnder(packageFile(name), `/mlb/${name}`)),
    ...PACKAGES.flatMap((name) =>
      filesUnder(packageFile("node_modules", name), `/mlb/node_modules/${name}`, /\.(m?js|json|wasm)$/),
    ),
  ];
}

/** This Node as /node, with its libraries, and busybox as /bin/sh. */
export async function hostNodeAndShell() {
  const libraries = (await runOrFail("ldd", [process.execPath])).match(/\/\S+(?= \()/g) ?? [];
  return [
    ...libraries.map((path) => executable(path, readFileSync(path))),
    executable("/node", readFileSync(process.execPath)),
    executable("/bin/sh", await staticBusybox()),
  ];
}

/** A C file of this machine, as a program at `path` in a guest. */
export function staticProgram(path: string, source: string, flags: string[], arch: Arch = "x86_64") {
  return withScratchDirectory(async (scratch) => {
    const out = join(scratch, "program");
    await runOrFail(`${ARCHITECTURES[arch].toolPrefix}gcc`, ["-static", ...flags, source, "-o", out]);
    return executable(path, readFileSync(out));
  });
}

/** What the guest's gcc hands out. */
function prebuiltHelpers(arch: Arch) {
  const folder = packageFile("templates", "run");
  return (existsSync(folder) ? readdirSync(folder) : [])
    .filter((name) => name.endsWith(".c"))
    .map((name) =>
      staticProgram(`/prebuilt/${basename(name, ".c")}`, join(folder, name), HELPER_FLAGS, arch),
    );
}

async function systemOf(arch: Arch) {
  if (arch === "arm64") return debianArm64();
  return { image: (await stockKernel()).image, files: await hostNodeAndShell() };
}

async function ownFiles(arch: Arch, { script, programs = {} }: StockGuestOptions) {
  const compiled = Object.entries(programs).map(([name, source]) =>
    staticProgram(`/usr/local/bin/${name}`, source, ["-O2", "-pthread"], arch),
  );
  return [
    ...(await Promise.all([...compiled, ...prebuiltHelpers(arch)])),
    executable("/init", INIT),
    executable("/usr/local/bin/gcc", GCC),
    executable("/usr/local/bin/mlb", '#!/bin/sh\nexec /node /mlb/dist/cli/main.js "$@"\n'),
    { path: "/etc/passwd", data: "root:x:0:0::/root:/bin/sh\nuser:x:1000:1000::/tmp:/bin/sh\n" },
    { path: "/etc/group", data: "root:x:0:\nuser:x:1000:\n" },
    { path: "/script", data: script },
  ];
}

function machineOf(arch: Arch, { cpus = 2, caches = 1 }: StockGuestOptions) {
  if (arch === "arm64" && caches !== 1)
    throw new Error("an arm64 guest shows one cache, whatever its sockets");
  const { cpuModel, append, icount } = GUEST_KINDS[arch];
  const topology = ["-cpu", cpuModel, "-smp", `${cpus},sockets=${caches},cores=${cpus / caches},threads=1`];
  return {
    arch,
    memoryMiB: MEMORY_MIB,
    // The level still shows warnings' reports. Emulated, the ciphers' self-tests are slow.
    append: [...append, "loglevel=5", "cryptomgr.notests"],
    // Counting instructions needs one thread for all CPUs, which is what a single CPU gets.
    cpus: icount === undefined ? cpus : 1,
    extraArguments: icount === undefined ? topology : [...topology, "-icount", icount],
  };
}

/** The archive that the guest printed. If QEMU fails, the guest starts again. */
async function boot(options: GuestOptions) {
  for (let attempt = 1; ; attempt++) {
    const lines: string[] = [];
    const guest = await startGuest({ ...options, onLine: (line) => lines.push(line) });
    const { signal, timedOut } = await guest.exited;
    // Only the kernel's lines have a time, and a script may well print "WARNING:".
    const kernelLines = lines.filter((line) => /\[ *\d+\.\d{6}\] /.test(line));
    if (lines.includes(DONE))
      return Buffer.from(lines.slice(lines.indexOf(RESULTS) + 1, lines.indexOf(DONE)).join(""), "base64");
    const endedInBoot = !timedOut && !lines.includes(STARTED);
    const fault = emulatorFault({ accelerator: guest.accelerator, signal, lines: kernelLines, endedInBoot });
    if (fault === undefined || attempt === ATTEMPTS) {
      const ending = timedOut ? `it timed out after ${options.timeoutMs} ms` : "it ended early";
      const cause = fault ?? kernelLines.find(isFault) ?? ending;
      throw new Error(`the guest gave no results: ${cause}\n${guest.consoleTail()}`);
    }
    console.warn(`${fault}; starting the guest again`);
  }
}

/**
 * Gives the script's output of both streams, and the files that it left in /out, by their paths there.
 * What the script leaves running is killed. `su user -c` runs a command without privileges.
 */
export async function inStockGuest(options: StockGuestOptions) {
  const { name, arch = "x86_64", timeoutMs = 300_000 } = options;
  const system = await systemOf(arch);
  const contents = [...system.files, ...builtMlb(), ...(await ownFiles(arch, options))];
  return withScratchDirectory(async (scratch) => {
    const initramfs = join(scratch, "initramfs");
    writeFileSync(initramfs, buildInitramfs(contents));
    const logPath = cachePath("logs", `stock-${name}-${arch}.log`);
    const guest = { ...machineOf(arch, options), kernel: system.image, initramfs, logPath, timeoutMs };
    await runOrFail("tar", ["-xz", "-C", scratch], { input: await boot(guest) });
    const files = filesUnder(join(scratch, "out"), "").map(({ path, data }) => [path, data]);
    return {
      output: readFileSync(join(scratch, "output"), "utf8"),
      files: Object.fromEntries(files) as Record<string, Buffer>,
    };
  });
}
