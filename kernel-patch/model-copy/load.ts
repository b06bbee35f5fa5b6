import { type Core, shippedCore } from "../../model/balancer/shipped-core.js";
import type { Translation } from "../translator/layout.js";
import { importCopy } from "./compile.js";
import { coreOfCopy } from "./interface.js";
import { SHIPPED_CORE } from "./sources.js";
import { translateModel } from "./translation.js";

/** One model in both its forms. */
export interface Model {
  /** The folder of a user's copy; absent for the shipped model. */
  readonly directory?: string;
  readonly core: Core;
  translation(): Promise<Translation>;
}

/**
 * The shipped model, or the copy in `directory` as it stands now. A copy is translated before it
 * is run, so code outside the subset is refused by every command and never executed.
 */
export async function loadModel(directory?: string): Promise<Model> {
  if (directory === undefined) return { core: shippedCore, translation: () => translateModel(SHIPPED_CORE) };
  const translation = await translateModel(directory);
  const shipped = await translateModel(SHIPPED_CORE);
  const core = coreOfCopy(directory, await importCopy(directory), translation.layout, shipped.layout);
  return { directory, core, translation: async () => translation };
}
