// What the patch adds to a pipe ping-pong, in instructions: emulated time is noise, but under
// -icount the guest's clock advances one nanosecond for each instruction on any CPU.

import { cachePath } from "../../host/cache.js";
import { extend } from "../../kernel-patch/build/config.js";
import { loadModel } from "../../kernel-patch/model-copy/load.js";
import { paramsOf } from "../../model/contention/platforms.js";
import { withGuest } from "../../verify/live/boot.js";
import { BOOTABLE } from "../../verify/live/kernel-config.js";
import { buildLiveKernel, guestPlatform, seriesForGuest } from "../../verify/live/live-kernel.js";
import { Machine } from "../../verify/live/machine.js";
import { debianTarball } from "../support/kernel-trees.js";

const ROUNDS = 100_000;
const kernel = process.argv[2] ?? debianTarball("6.1");
const config = extend(BOOTABLE, "PREEMPT_VOLUNTARY CC_OPTIMIZE_FOR_PERFORMANCE");
const onProgress = console.error;
const { files, kernelVersion } = await seriesForGuest(kernel, await loadModel());
const stock = await buildLiveKernel({ kernel, files: new Map(), onProgress }, config);
const patched = await buildLiveKernel({ kernel, files, onProgress }, extend(config, "SCHED_MLB"));

// Under -icount, QEMU 7.2 runs a CPU only when the others pause or halt, and a kernel that waits
// for a new CPU does neither. A busy process halts.
async function startSecondCpu(machine) {
  const halting = await machine.spawn("silent", "0");
  await machine.agent.call("write", "/sys/devices/system/cpu/cpu1/online", 1);
  await machine.kill([halting]);
}

// Two CPUs, since a lone one is balanced with nothing and gets no counters.
function measure(built, on) {
  const logPath = cachePath("logs", "switch-cost.log");
  const boot = { cpus: 2, append: ["maxcpus=1"], countInstructions: true, logPath };
  return withGuest(built, boot, async ({ agent }) => {
    const machine = new Machine(agent);
    await machine.loadPmu(paramsOf(await guestPlatform()), true);
    await startSecondCpu(machine);
    if (on) await machine.set({ enabled: 1 });
    const runs = [];
    while (runs.length < 3) runs.push(Number(await agent.call("ping-pong", 1, ROUNDS)) / ROUNDS);
    if (on && (await machine.status()).state !== "on") throw new Error("MLB went off");
    return runs.sort((a, b) => a - b);
  });
}

console.log(`Linux ${kernelVersion}: instructions for a round trip (two switches), the median of 3 runs`);
let baseline: number | undefined;
for (const [label, built, on] of [
  ["unpatched", stock, false],
  ["MLB off", patched, false],
  ["MLB on", patched, true],
]) {
  const [least, median, most] = await measure(built, on);
  baseline ??= median;
  const change = ((median / baseline - 1) * 100).toFixed(2);
  console.log(
    `${label.padEnd(10)} ${median.toFixed(1)} (${least.toFixed(1)} to ${most.toFixed(1)}), ${change}%`,
  );
}
