// A model's own words, for the kernel's page, the commit messages, the cover letter and Kconfig.

import { renderTemplate } from "../../host/templates.js";
import {
  type About,
  type Note,
  type PolicyDocs,
  policyOf,
  type Schema,
  VARIANT,
} from "../../model/schema/schema.js";
import { SHIPPED_SCHEMA } from "../../model/schema/shipped.js";
import { helpParagraph, mailParagraph, pageParagraph } from "./prose.js";

const UNDESCRIBED = "The policy has no description. A comment at the head of its index.ts would stand here.";

function paragraphsOf({ description }: About): readonly string[] {
  return description.length > 0 ? description : [UNDESCRIBED];
}

/** Those that have a folder, and so a description, of their own. */
function partsOf({ about, policies }: Schema): readonly PolicyDocs[] {
  return policies.filter(({ description }) => `${description}` !== `${about.description}`);
}

function choiceOf({ variants }: PolicyDocs): string {
  return `With ${VARIANT} set to ${variants.join(" or ")}`;
}

export function policyForHelp({ about }: Schema): string {
  return helpParagraph(paragraphsOf(about)[0]);
}

/** The default policy is told in full, and each other by its first paragraph. */
export function policyForMail(schema: Schema): string {
  const usual = policyOf(schema);
  const told = (policy: PolicyDocs): readonly string[] => {
    const [first, ...rest] = paragraphsOf(policy);
    return policy === usual
      ? [`${choiceOf(policy)}, the model's default: ${first}`, ...rest]
      : [`${choiceOf(policy)}: ${first}`];
  };
  const parts = partsOf(schema).toSorted((one, other) => Number(other === usual) - Number(one === usual));
  return [...paragraphsOf(schema.about), ...parts.flatMap(told)].map(mailParagraph).join("\n\n");
}

/** For a mail: how to build in only one of a model's policies, if it has several. */
export function leavingOut(schema: Schema): string | undefined {
  if (schema.policies.length < 2) return undefined;
  const folders = SHIPPED_SCHEMA.policies.map(({ folder }) => folder);
  return renderTemplate("messages/leaving-out", {
    usual: policyOf(SHIPPED_SCHEMA).folder,
    choices: folders.join(" or "),
  }).trimEnd();
}

function listOf(lead: string, notes: Readonly<Record<string, Note>>): string[] {
  const items = Object.entries(notes).map(
    ([name, { text }]) => `- ${pageParagraph(`${name}: ${text}`, "  ").trimStart()}`,
  );
  return items.length > 0 ? [lead, items.join("\n")] : [];
}

export function policyForPage(schema: Schema): string {
  const described = (about: About): string[] => paragraphsOf(about).map((text) => pageParagraph(text));
  const sections = schema.policies.flatMap((policy) => {
    const title = pageParagraph(choiceOf(policy)).replaceAll("\n", " ");
    const underline = "-".repeat(Buffer.byteLength(title));
    return [
      ...(partsOf(schema).includes(policy) ? [`${title}\n${underline}`, ...described(policy)] : []),
      ...listOf("A task moves, or stays, for one of these reasons:", policy.reasons),
      ...listOf("A step ends with one of these as its ``stop``:", policy.stops),
    ];
  });
  return [...described(schema.about), ...sections].join("\n\n");
}
