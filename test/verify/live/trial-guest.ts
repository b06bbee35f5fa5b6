// A live guest for trials: through its agent, or with mlb itself inside.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";
import { cachePath } from "../../../host/cache.js";
import { withScratchDirectory } from "../../../host/files.js";
import { packageFile } from "../../../host/package-files.js";
import { runOrFail } from "../../../host/run.js";
import { KERNEL_STREAM } from "../../../measure/kernel-record/record.js";
import { paramsOf } from "../../../model/contention/platforms.js";
import { staticBusybox } from "../../../verify/guest/busybox.js";
import { buildInitramfs } from "../../../verify/guest/initramfs.js";
import { withGuest } from "../../../verify/live/boot.js";
import { guestPlatform } from "../../../verify/live/live-kernel.js";
import { Machine } from "../../../verify/live/machine.js";
import { BUILT } from "../../support/built.js";
import { KERNELS, liveKernel } from "./kernels.js";

export const CPUS = 4;
const ALL = `0-${CPUS - 1}`;
const PACKAGES = ["commander", "zod", "handlebars", "source-map"];

function paced() {
  return withScratchDirectory(async (scratch) => {
    const source = fileURLToPath(new URL("paced.c", import.meta.url));
    await runOrFail("gcc", ["-static", "-O2", "-Wall", "-Werror", "-o", join(scratch, "paced"), source]);
    return { path: "/paced", data: readFileSync(join(scratch, "paced")), mode: 0o755 };
  });
}

function filesUnder(folder: string, path: string, wanted = /./) {
  return readdirSync(folder, { recursive: true })
    .filter((name) => wanted.test(name) && statSync(join(folder, name)).isFile())
    .map((name) => ({ path: join(path, name), data: readFileSync(join(folder, name)) }));
}

/** This Node with its libraries, a shell, and the built mlb in /mlb. */
export async function mlbFiles() {
  const libraries = (await runOrFail("ldd", [process.execPath])).match(/\/\S+(?= \()/g) ?? [];
  return [
    ...libraries.map((path) => ({ path, data: readFileSync(path), mode: 0o755 })),
    { path: "/node", data: readFileSync(process.execPath), mode: 0o755 },
    { path: "/bin/sh", data: await staticBusybox(), mode: 0o755 },
    { path: "/mlb/package.json", data: readFileSync(packageFile("package.json")) },
    ...filesUnder(BUILT, "/mlb/dist", /\.js$/),
    ...["model/core", "templates/report"].flatMap((name) => filesUnder(packageFile(name), `/mlb/${name}`)),
    ...PACKAGES.flatMap((name) =>
      filesUnder(packageFile("node_modules", name), `/mlb/node_modules/${name}`, /\.(m?js|json)$/),
    ),
  ];
}

/** Boots the first kernel with the PMU loaded, /paced, and `files`. Any fault of the kernel's fails the test. */
export async function inTrialGuest(name: string, files, work) {
  const built = await liveKernel(KERNELS[0]);
  // The kernel unpacks one archive after another.
  const initramfs = Buffer.concat([built.initramfs, buildInitramfs([await paced(), ...files])]);
  const kernel = { ...built, initramfs };
  const logPath = cachePath("logs", `trial-${name}-${basename(KERNELS[0])}.log`);
  return withGuest(
    kernel,
    { cpus: CPUS, logPath, onRestart: console.warn },
    async ({ agent, faults, consoleTail }) => {
      const machine = new Machine(agent);
      await machine.loadPmu(paramsOf(await guestPlatform()));
      const result = await work(machine);
      expect(faults, consoleTail()).toEqual([]);
      return result;
    },
  );
}

export function startProgram(machine: Machine, ...words) {
  return machine.spawn("silent", ALL, ["exec", ...words]);
}

/** Waits for a file to hold a whole line. */
export async function lineIn(machine: Machine, path: string, signal?: AbortSignal) {
  for (const deadline = Date.now() + 300_000; Date.now() < deadline; await sleep(20, 0, { signal })) {
    const text = await machine.agent.call("read", path).catch((error) => {
      if (error.code !== "ENOENT") throw error;
      return "";
    });
    if (text.endsWith("\n")) return text.trim();
  }
  throw new Error(`nothing came in ${path}`);
}

let runs = 0;

/** The guest as a trial's host. `nextRun` gives paced's first two arguments. */
export function hostOf(machine: Machine, nextRun: () => number[] | Promise<number[]>) {
  const { agent } = machine;
  return {
    read: (path) => agent.call("read", path),
    write: (path, text) => agent.call("write", path, text.trim()),
    // The guest ends with this process.
    writeOnExit: () => () => {},
    openRecord: () => agent.call("stream", KERNEL_STREAM),
    drainRecord: () => agent.call("drain"),
    closeRecord: () => agent.call("stream"),
    async runCommand(signal) {
      const path = `/tmp/run${runs++}`;
      const process = await startProgram(machine, "/paced", ...(await nextRun()), path);
      try {
        const [wallSeconds, cpuSeconds] = (await lineIn(machine, path, signal)).split(" ").map(Number);
        return { wallSeconds, cpuSeconds };
      } finally {
        await machine.kill([process]);
      }
    },
  };
}
