// Stored traces, older model copies and programs that name no variant mean the first release's default.
import { FIRST_REVISION, type Param, policyOf, type Schema, VARIANT } from "../schema/schema.js";
import { isOfType } from "../schema/values.js";

const [FIRST_DEFAULT, LATER_DEFAULT] = ["repaired", "fair"];

export function asStored(param: Param): Param {
  const isLater = param.name === VARIANT && param.default === LATER_DEFAULT;
  return isLater && isOfType(FIRST_DEFAULT, param.type) ? { ...param, default: FIRST_DEFAULT } : param;
}

export function withStoredDefaults(schema: Schema): Schema {
  return { ...schema, params: schema.params.map(asStored) };
}

/** Of the policy that a trace with these parameters runs. */
export function revisionOf(schema: Schema, params: { readonly variant?: unknown }): number {
  return (
    policyOf(params.variant === undefined ? withStoredDefaults(schema) : schema, params).revision ??
    FIRST_REVISION
  );
}
