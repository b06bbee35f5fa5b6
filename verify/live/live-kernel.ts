import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { resolvePlatform } from "../../formats/platform/resolve.js";
import type { KernelConfig } from "../../kernel-patch/build/config.js";
import { KernelBuild } from "../../kernel-patch/build/kernel-build.js";
import { withBlame } from "../../kernel-patch/build/unpatched.js";
import type { Model } from "../../kernel-patch/model-copy/load.js";
import { generateSeries } from "../../kernel-patch/series/generate.js";
import { type CopyOptions, withPatchedCopy } from "../../kernel-patch/tree/patched-copy.js";
import type { Platform } from "../../model/contention/platforms.js";
import { ARCHITECTURES, type Arch } from "../guest/architecture.js";
import { DEFAULT_ARCH, GUEST_KINDS } from "./guest-kinds.js";
import { liveInitramfs } from "./guest-programs.js";

/** In memory, so that the next build in the cache cannot change it. */
export interface LiveKernel {
  readonly arch: Arch;
  readonly image: Buffer;
  readonly initramfs: Buffer;
}

/** The guest passes for this platform's CPU, so that the patch uses its built-in events. */
export function guestPlatform(arch: Arch = DEFAULT_ARCH): Promise<Platform> {
  return resolvePlatform(GUEST_KINDS[arch].platform);
}

export async function seriesForGuest(
  kernel: string,
  model: Model,
  arch?: Arch,
): ReturnType<typeof generateSeries> {
  return generateSeries({ kernel, model, platform: await guestPlatform(arch) });
}

/** Builds what has changed. */
async function buildImage(
  build: KernelBuild,
  arch: Arch,
  onProgress: (message: string) => void,
): Promise<Buffer> {
  const image = join(build.directory, ARCHITECTURES[arch].image);
  onProgress(
    existsSync(image)
      ? "Bringing the kernel up to date"
      : "Building the kernel, which takes some minutes once",
  );
  await build.configure();
  const started = Date.now();
  let [compiled, reported] = [0, started];
  // The modules target gives Module.symvers, which an outside module needs.
  const modules = GUEST_KINDS[arch].counters === "synthetic" ? ["modules"] : [];
  await build.make([basename(image), ...modules], (text) => {
    compiled += text.match(/^ {2}CC /gm)?.length ?? 0;
    if (Date.now() - reported < 20_000) return;
    reported = Date.now();
    onProgress(`  ${compiled} files compiled in ${Math.round((reported - started) / 1000)} s`);
  });
  return readFileSync(image);
}

export async function buildLiveKernel(
  { arch = DEFAULT_ARCH, ...options }: CopyOptions & { readonly arch?: Arch },
  config: KernelConfig = GUEST_KINDS[arch].config,
): Promise<LiveKernel> {
  const { toolPrefix } = ARCHITECTURES[arch];
  const variables = [`ARCH=${arch}`, ...(toolPrefix === "" ? [] : [`CROSS_COMPILE=${toolPrefix}`])];
  try {
    return await withPatchedCopy(options, async (copy) => {
      const build = new KernelBuild(copy, config, variables);
      const image = await buildImage(build, arch, options.onProgress ?? (() => {}));
      return { arch, image, initramfs: await liveInitramfs(arch, build.directory) };
    });
  } catch (error) {
    throw await withBlame(error, options, {
      config,
      variables,
      targets: [basename(ARCHITECTURES[arch].image)],
    });
  }
}
