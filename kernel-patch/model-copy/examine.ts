import { resolve } from "node:path";
import { InputError } from "../../model/basics/errors.js";
import { printable } from "../../model/basics/safe-text.js";
import type { Schema } from "../../model/schema/schema.js";
import type { Layout, Translation } from "../translator/layout.js";
import type { Remark } from "./declarations.js";
import { interfaceProblems } from "./interface.js";
import { deriveSchema } from "./schema.js";
import { outlineModel, translateModel } from "./translation.js";
import { persistenceWarnings } from "./warnings.js";

export interface Examined {
  readonly translation: Translation;
  readonly schema: Schema;
  readonly warnings: readonly string[];
}

export function linesOf(directory: string, remarks: readonly Remark[]): string[] {
  return remarks
    .toSorted(({ place: a }, { place: b }) => a.file.localeCompare(b.file) || a.line - b.line)
    .map(({ place, message }) =>
      printable(`${resolve(directory, place.file)}:${place.line}:${place.column}: ${message}`),
    );
}

function problemsIn(directory: string, layout: Layout | undefined, shipped?: Schema): string[] {
  const lines = layout ? linesOf(directory, [...interfaceProblems(layout, shipped)]) : [];
  return lines.length > 0 ? ["mlb cannot call this model:", ...lines] : [];
}

/** Checks a model's interface and derives its schema. An older copy takes what it does not say from `shipped`. */
export function examined(directory: string, translation: Translation, shipped?: Schema): Examined {
  const { layout } = translation;
  const problems = problemsIn(directory, layout, shipped);
  if (problems.length > 0) throw new InputError(problems.join("\n"));
  const warnings = linesOf(directory, [...persistenceWarnings(layout), ...translation.warnings]);
  return { translation, schema: deriveSchema(layout, shipped), warnings };
}

/** Translates a model's folder, and examines it. */
export async function examineModel(directory: string, shipped?: Schema): Promise<Examined> {
  const translation = await translateModel(directory).catch(async (error: unknown) => {
    if (!(error instanceof InputError)) throw error;
    // An idea that the interface rules out is not worth mending line by line, so that comes first.
    const problems = problemsIn(directory, await outlineModel(directory), shipped);
    throw problems.length > 0 ? new InputError([...problems, error.message].join("\n")) : error;
  });
  return examined(directory, translation, shipped);
}
