// Copies from before model/core/policy.ts have no tags and few comments, so they take the shipped model's.
import { withStoredDefaults } from "../../model/records/stored.js";
import { type Figure, type Param, policyOf, type Schema } from "../../model/schema/schema.js";
import type { Layout } from "../translator/layout.js";
import { U32 } from "./contract.js";
import { dataOf, fieldOf } from "./declarations.js";
import { type Docs, variantsOf } from "./policy-docs.js";
import { asFirstRevision } from "./stored-policies.js";

/** How the releases that made such copies began index.ts. */
const COPIED_PREFACE = "The entry points.";

export function inheritedParams(layout: Layout, shipped?: Schema): readonly Param[] {
  return shipped === undefined || layout.usesFramework ? [] : withStoredDefaults(shipped).params;
}

export function inheritedFigures(layout: Layout, own: readonly Figure[], shipped: Schema): Figure[] {
  const inherited = shipped.figures.flatMap(({ name, inStatus }) => {
    const field = fieldOf(layout, "Decision", name);
    const isWanted = field && U32.isMet(field.type) && own.every((figure) => figure.name !== name);
    return isWanted ? [{ ...dataOf(layout, [field])[0], inStatus }] : [];
  });
  return [...inherited, ...own];
}

/** A variant that the shipped model lacks, like a copy with none, was written into the first release's policy. */
export function withInheritedDocs(
  layout: Layout,
  own: Docs,
  shipped: Schema,
  readsBufferFull: boolean,
): Docs {
  const values = variantsOf(layout).map(({ value }) => value);
  const isCopied = own.about.description[0]?.startsWith(COPIED_PREFACE);
  const isShipped = (value: string): boolean =>
    shipped.policies.some(({ variants }) => variants.includes(value));
  if (!isCopied && !values.some(isShipped)) return own;

  const first = policyOf(withStoredDefaults(shipped));
  const hasSeveral = shipped.policies.every(({ variants }) =>
    variants.some((value) => values.includes(value)),
  );
  const policies = shipped.policies.flatMap((policy) => {
    const variants = values.filter((value) =>
      isShipped(value) ? policy.variants.includes(value) : policy === first,
    );
    if (variants.length === 0 && (values.length > 0 || policy !== first)) return [];
    const stops = { ...own.policies[0].stops, ...policy.stops };
    return [
      {
        ...asFirstRevision(policy),
        folder: "",
        variants,
        needsLevel: readsBufferFull && policy.needsLevel,
        // Its policies share a folder, so only with one is it plain whose the inputs are.
        namesInputs: own.policies[0].namesInputs && (policy.namesInputs || !hasSeveral),
        reasons: own.policies[0].reasons,
        stops,
      },
    ];
  });
  const { name, description } = policies.length > 1 ? shipped.about : policies[0];
  return { about: isCopied ? { name, description } : own.about, policies };
}

/**
 * The shipped folder whose invariants hold for each variant of a stored copy, which had none of its own. All such
 * copies have the equations. One that has done away with the variants is the first release's policy.
 */
export function inheritedInvariants(
  layout: Layout,
  own: Schema,
  shipped: Schema,
): Map<unknown, string> | undefined {
  if (layout.usesFramework || !own.hasEquations) return undefined;
  return new Map<unknown, string>([
    [undefined, policyOf(withStoredDefaults(shipped)).folder],
    ...shipped.policies.flatMap(({ variants, folder }) => variants.map((value) => [value, folder] as const)),
  ]);
}
