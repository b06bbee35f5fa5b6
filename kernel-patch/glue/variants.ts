// Where the glue tells a model's policies apart.
import { type PolicyDocs, policyOf, type Schema, VARIANT } from "../../model/schema/schema.js";
import { enumOf, fieldOf } from "../model-copy/declarations.js";
import type { Layout } from "../translator/layout.js";

export interface Variants {
  /** The member of the parameters that chooses, and its enum. */
  readonly member: string;
  readonly enum: string;
  readonly members: readonly { readonly cName: string; readonly policy: PolicyDocs }[];
}

/** Nothing if the model is one policy. */
export function variantsOf(layout: Layout, schema: Schema): Variants | undefined {
  const field = schema.policies.length > 1 ? fieldOf(layout, "Params", VARIANT) : undefined;
  const values = field?.type.kind === "enum" ? enumOf(layout, field.type.name) : undefined;
  if (field === undefined || values === undefined) return undefined;
  const members = values.members.map(({ cName, value }) => ({
    cName,
    policy: policyOf(schema, { variant: value }),
  }));
  return { member: field.cName, enum: values.cName, members };
}

/** The C that tells whether the policy of `step` names a field. Code outside every policy's folder counts for all. */
export function namesField(layout: Layout, schema: Schema, field: string): string {
  const files = Object.keys(layout.mentions).filter((file) => layout.mentions[file].fields.includes(field));
  const owners = files.map((file) => schema.policies.find(({ folder }) => file.startsWith(`${folder}/`)));
  const variants = variantsOf(layout, schema);
  if (variants === undefined || files.length === 0 || owners.includes(undefined))
    return `${files.length > 0}`;
  return variants.members
    .filter(({ policy }) => owners.includes(policy))
    .map(({ cName }) => `step->params.${variants.member} == ${cName}`)
    .join(" ||\n\t       ");
}
