import { loadModel } from "../../../kernel-patch/model-copy/load.js";
import { buildLiveKernel, seriesForGuest } from "../../../verify/live/live-kernel.js";
import { DEBIAN_SERIES, debianTarball } from "../../support/kernel-trees.js";
import { fetchNewestKernel } from "../../support/newest-kernel.js";

/** MLB_LIVE_KERNELS names other trees or tarballs to try, with colons between them. */
export const KERNELS = process.env.MLB_LIVE_KERNELS?.split(":") ?? [
  ...DEBIAN_SERIES.map(debianTarball),
  (await fetchNewestKernel()).tarball,
];

const built = new Map();

/** `model` is an edited copy. */
export async function liveKernel(kernel: string, model?) {
  const build = async () => {
    const { files } = await seriesForGuest(kernel, model ?? (await loadModel()));
    return buildLiveKernel({ kernel, files });
  };
  if (model !== undefined) return build();
  if (!built.has(kernel)) built.set(kernel, await build());
  return built.get(kernel);
}
