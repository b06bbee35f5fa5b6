// A model's own words, for the kernel's page, the commit messages, the cover letter and Kconfig.
import { type About, type Note, type PolicyDocs, type Schema, VARIANT } from "../../model/schema/schema.js";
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

export function policyForMail(schema: Schema): string {
  const parts = partsOf(schema).map((policy) => `${choiceOf(policy)}: ${paragraphsOf(policy)[0]}`);
  return [...paragraphsOf(schema.about), ...parts].map(mailParagraph).join("\n\n");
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
