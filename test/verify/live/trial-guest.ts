// A live guest for trials: through its agent, or with mlb itself inside.
import { basename } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";
import { cachePath } from "../../../host/cache.js";
import { KERNEL_STREAM } from "../../../measure/kernel-record/record.js";
import { paramsOf } from "../../../model/contention/platforms.js";
import { buildInitramfs } from "../../../verify/guest/initramfs.js";
import { withGuest } from "../../../verify/live/boot.js";
import { guestPlatform } from "../../../verify/live/live-kernel.js";
import { Machine } from "../../../verify/live/machine.js";
import { builtMlb, hostNodeAndShell, staticProgram } from "../../support/stock-guest.js";
import { KERNELS, liveKernel } from "./kernels.js";

export const CPUS = 4;
const ALL = `0-${CPUS - 1}`;

function paced() {
  const source = fileURLToPath(new URL("paced.c", import.meta.url));
  return staticProgram("/paced", source, ["-O2", "-Wall", "-Werror"]);
}

/** This Node with its libraries, a shell, and the built mlb in /mlb. */
export async function mlbFiles() {
  return [...(await hostNodeAndShell()), ...builtMlb()];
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
