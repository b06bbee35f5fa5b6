import { type Schema, VARIANT } from "../../model/schema/schema.js";
import { fieldOf } from "../model-copy/declarations.js";
import { variantsOf } from "../model-copy/policy-docs.js";
import type { Layout } from "../translator/layout.js";

/** For the record: the policies that are past their first revision, with the C that tells whether each runs. */
export function revisionsContext(layout: Layout, { policies }: Schema): object {
  const field = fieldOf(layout, "Params", VARIANT);
  const revisions = policies.flatMap(({ revision, variants }): object[] => {
    if (revision === undefined) return [];
    const members = variantsOf(layout).filter(({ value }) => variants.includes(value));
    return members.length === 0
      ? [{ revision }]
      : members.map(({ cName }) => ({ revision, condition: `params->${field?.cName} == ${cName}` }));
  });
  return { revisions };
}
