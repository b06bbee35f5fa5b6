import { type Core, shippedCore } from "../../model/balancer/shipped-core.js";
import { SOURCE_CHECKSUM } from "../../model/core/schema.generated.js";
import { SHIPPED_SCHEMA } from "../../model/schema/shipped.js";
import type { Translation } from "../translator/layout.js";
import { withAddedFields } from "./added-fields.js";
import { examineModel } from "./examine.js";
import { type Origin, readOrigin } from "./origin.js";
import { checksumOfSources, readSources, SHIPPED_CORE } from "./sources.js";
import { translateModel } from "./translation.js";
import { watchedCore } from "./watched-core.js";

/** One model in both its forms. */
export interface Model {
  /** The folder of a user's copy; absent for the shipped model. */
  readonly directory?: string;
  /** What `mlb init` recorded of a copy. */
  readonly origin?: Origin;
  readonly core: Core;
  /** Each names a line that may not do what its author meant. */
  readonly warnings?: readonly string[];
  translation(): Promise<Translation>;
}

/** A checksum of its TypeScript. A patched kernel's status gives that of the model that it was made from. */
export function identityOf({ directory = SHIPPED_CORE }: Pick<Model, "directory">): string {
  return checksumOfSources(readSources(directory));
}

/** The shipped core is compiled into the library as it was written. This gives its twin that keeps count. */
export async function withWatch(model: Model): Promise<Model> {
  if (model.core !== shippedCore) return model;
  return { ...model, core: watchedCore(await model.translation(), SHIPPED_SCHEMA) };
}

async function loadFolder(directory: string): Promise<Model> {
  const { translation, schema, warnings } = await examineModel(directory, SHIPPED_SCHEMA);
  return {
    core: withAddedFields(watchedCore(translation, schema), schema),
    warnings,
    translation: async () => translation,
  };
}

/**
 * The shipped model, or the copy in `directory` as it stands now. A copy is translated before it
 * is run, so code outside the subset is refused by every command and never executed.
 */
export async function loadModel(directory?: string): Promise<Model> {
  if (directory !== undefined) {
    const origin = await readOrigin(directory);
    return { directory, origin, ...(await loadFolder(directory)) };
  }
  // In a checkout, the core may have been edited since its schema was written.
  if (checksumOfSources(readSources(SHIPPED_CORE)) !== SOURCE_CHECKSUM) return loadFolder(SHIPPED_CORE);
  return { core: shippedCore, warnings: [], translation: () => translateModel(SHIPPED_CORE) };
}
