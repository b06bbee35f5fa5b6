// What the status file tells of the reasons for which tasks stayed.
import { BasicReason } from "../../model/core/policy.js";
import { type PolicyDocs, policyOf, type Schema } from "../../model/schema/schema.js";
import { enumOf, fieldOf } from "../model-copy/declarations.js";
import type { EnumLayout, Layout } from "../translator/layout.js";
import { cStringText, namesContext } from "./c-text.js";
import { variantsOf } from "./variants.js";

/** In characters of up to four bytes, within the 998 bytes of a mail's line. */
const LONGEST_MEANING = 200;

/** Whether its steps leave a reason on tasks. */
export function givesReasons({ zeroed }: Schema): boolean {
  return zeroed.task.some(
    ({ name, type }) =>
      name === "reason" && type.kind === "enum" && type.values.some((value) => value !== BasicReason.None),
  );
}

function meaningsOf({ members }: EnumLayout, { reasons }: PolicyDocs): object[] {
  return members.flatMap(({ cName, value }) => {
    const text = Object.hasOwn(reasons, value) ? reasons[value].text : "";
    return text === "" ? [] : [{ cName, text: cStringText([...text].slice(0, LONGEST_MEANING).join("")) }];
  });
}

export function reasonsContext(layout: Layout, schema: Schema): object | undefined {
  const field = givesReasons(schema) ? fieldOf(layout, "Task", "reason") : undefined;
  const reasons = field?.type.kind === "enum" ? enumOf(layout, field.type.name) : undefined;
  if (field === undefined || reasons === undefined) return undefined;
  const { policies, results } = schema;
  const variant = variantsOf(layout, schema);
  const arrayOf = (policy: PolicyDocs): string =>
    `sched_mlb_meanings${variant ? `_${policies.indexOf(policy)}` : ""}`;
  return {
    ...namesContext({
      ...reasons,
      members: reasons.members.filter(({ value }) => value !== BasicReason.None),
    }),
    count: reasons.members.length,
    member: field.cName,
    isTracked: results.includes("tracked") ? "task->tracked" : "task->runtime_ns",
    knowsIntensive: results.includes("intensity") && results.includes("average"),
    tables: (variant ? policies : [policyOf(schema)]).map((policy) => ({
      array: arrayOf(policy),
      texts: meaningsOf(reasons, policy),
    })),
    variant: variant && {
      ...variant,
      members: variant.members.map(({ cName, policy }) => ({ cName, array: arrayOf(policy) })),
    },
  };
}
