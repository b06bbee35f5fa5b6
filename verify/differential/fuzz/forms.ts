import type { Settings } from "../../../model/records/params.js";
import { type PolicyDocs, type Schema, VARIANT } from "../../../model/schema/schema.js";
import { ownField } from "../../../model/schema/values.js";

/** A form of a model, and the settings that choose it. A model without variants has one. */
export interface Form {
  readonly policy: PolicyDocs;
  readonly settings: Settings;
}

/** Those that the user's settings leave open. */
export function formsOf({ policies }: Schema, fixed: Settings = {}): Form[] {
  const wanted = ownField(fixed, VARIANT);
  return policies.flatMap((policy): Form[] =>
    policy.variants.length === 0
      ? [{ policy, settings: {} }]
      : policy.variants
          .filter((variant) => wanted === undefined || variant === wanted)
          .map((variant) => ({ policy, settings: { [VARIANT]: variant } })),
  );
}
