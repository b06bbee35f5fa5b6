import { journalsIn } from "../../host/journal.js";
import { type Core, shippedCore } from "../../model/balancer/shipped-core.js";
import { InputError } from "../../model/basics/errors.js";
import { SOURCE_CHECKSUM } from "../../model/core/schema.generated.js";
import type { Schema } from "../../model/schema/schema.js";
import { SHIPPED_SCHEMA } from "../../model/schema/shipped.js";
import type { Translation } from "../translator/layout.js";
import { withAddedFields } from "./added-fields.js";
import { refuseConflicts } from "./conflicts.js";
import { examineModel } from "./examine.js";
import { ignoredEditIn } from "./ignored-edit.js";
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

/** A model as plain data, from which another process makes the same one, whatever has become of its folder. */
export interface PortableModel {
  readonly directory?: string;
  readonly translation: Translation;
  readonly schema: Schema;
}

const madeFrom = new WeakMap<Core, PortableModel>();

export function modelFrom({ directory, translation, schema }: PortableModel): Model {
  const core = withAddedFields(watchedCore(translation, schema), schema);
  madeFrom.set(core, { translation, schema });
  return { ...(directory !== undefined && { directory }), core, translation: async () => translation };
}

/** Nothing for a core that a program has put together by itself. */
export function portableOf({ core, directory }: Model): PortableModel | undefined {
  const portable = madeFrom.get(core);
  return portable && { ...portable, directory };
}

/** The shipped core is compiled into the library as it was written. This gives its twin that keeps count. */
export async function withWatch(model: Model): Promise<Model> {
  if (model.core !== shippedCore) return model;
  return { ...model, ...modelFrom({ translation: await model.translation(), schema: SHIPPED_SCHEMA }) };
}

async function loadFolder(directory: string): Promise<Model> {
  const { translation, schema, warnings } = await examineModel(directory, SHIPPED_SCHEMA);
  return { ...modelFrom({ translation, schema }), warnings };
}

async function loadCopy(directory: string): Promise<Model> {
  if (journalsIn(directory).length > 0) {
    throw new InputError(
      `${directory}: a run of mlb init has not finished; if it was killed, running it again sets the copy right`,
    );
  }
  const origin = await readOrigin(directory);
  refuseConflicts(directory, readSources(directory));
  const ignored = ignoredEditIn(directory);
  const model = await loadFolder(directory).catch((error: unknown) => {
    // What was added to policy.ts is missing, which is likely the cause.
    const isExplained = error instanceof InputError && ignored.length > 0;
    throw isExplained ? new InputError([...ignored, error.message].join("\n")) : error;
  });
  return { directory, origin, ...model, warnings: [...ignored, ...(model.warnings ?? [])] };
}

/**
 * The shipped model, or the copy in `directory` as it stands now. A copy is translated before it
 * is run, so code outside the subset is refused by every command and never executed.
 */
export async function loadModel(directory?: string): Promise<Model> {
  if (directory !== undefined) return loadCopy(directory);
  // In a checkout, the core may have been edited since its schema was written.
  if (checksumOfSources(readSources(SHIPPED_CORE)) !== SOURCE_CHECKSUM) return loadFolder(SHIPPED_CORE);
  return { core: shippedCore, warnings: [], translation: () => translateModel(SHIPPED_CORE) };
}
