import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { KernelConfig } from "../../kernel-patch/build/config.js";
import { KernelBuild } from "../../kernel-patch/build/kernel-build.js";
import type { Model } from "../../kernel-patch/model-copy/load.js";
import { generateSeries } from "../../kernel-patch/series/generate.js";
import { type CopyOptions, withPatchedCopy } from "../../kernel-patch/tree/patched-copy.js";
import type { Platform } from "../../model/contention/platforms.js";
import { resolvePlatform } from "../formats/platform/resolve.js";
import { liveInitramfs } from "./guest-programs.js";
import { LIVE_CONFIG } from "./kernel-config.js";

/** In memory, so that the next build in the cache cannot change it. */
export interface LiveKernel {
  readonly image: Buffer;
  readonly initramfs: Buffer;
}

/** The guest passes for this platform's CPU, so that the patch uses its built-in events. */
export function guestPlatform(): Promise<Platform> {
  return resolvePlatform("e5-2690");
}

export async function seriesForGuest(kernel: string, model: Model): ReturnType<typeof generateSeries> {
  return generateSeries({ kernel, model, platform: await guestPlatform() });
}

/** Builds what has changed. */
async function buildImage(build: KernelBuild, onProgress: (message: string) => void): Promise<Buffer> {
  const image = join(build.directory, "arch/x86/boot/bzImage");
  onProgress(
    existsSync(image)
      ? "Bringing the kernel up to date"
      : "Building the kernel, which takes some minutes once",
  );
  await build.configure();
  const started = Date.now();
  let [compiled, reported] = [0, started];
  // The modules target gives Module.symvers, which an outside module needs.
  await build.make(["bzImage", "modules"], (text) => {
    compiled += text.match(/^ {2}CC /gm)?.length ?? 0;
    if (Date.now() - reported < 20_000) return;
    reported = Date.now();
    onProgress(`  ${compiled} files compiled in ${Math.round((reported - started) / 1000)} s`);
  });
  return readFileSync(image);
}

export function buildLiveKernel(
  options: CopyOptions,
  config: KernelConfig = LIVE_CONFIG,
): Promise<LiveKernel> {
  return withPatchedCopy(options, async (copy) => {
    const build = new KernelBuild(copy, config, ["ARCH=x86_64"]);
    const image = await buildImage(build, options.onProgress ?? (() => {}));
    return { image, initramfs: await liveInitramfs(build.directory) };
  });
}
