// Run by `npm run build`. The library does no I/O, so the shipped model's schema is compiled into it.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../model/basics/errors.js";
import { translate } from "../translator/translate.js";
import { examined } from "./examine.js";
import { checksumOfSources, readSources, SCHEMA_FILE, SHIPPED_CORE } from "./sources.js";
import { optionsFor } from "./translation.js";

/** A field to a line, so that a change to the model's interface reads well in a diff. */
function formatted(value: unknown, indent = ""): string {
  const flat = JSON.stringify(value);
  if (typeof value !== "object" || value === null || flat.length < 80 || "cName" in value || "label" in value)
    return flat;
  const inner = `${indent}  `;
  const lines = Object.entries(value)
    .filter(([, part]) => part !== undefined)
    .map(
      ([key, part]) =>
        `${inner}${Array.isArray(value) ? "" : `${/^\w+$/.test(key) ? key : JSON.stringify(key)}: `}${formatted(part, inner)},\n`,
    );
  return `${flat[0]}\n${lines.join("")}${indent}${flat.at(-1)}`;
}

try {
  const { schema, warnings } = examined(SHIPPED_CORE, translate(optionsFor(SHIPPED_CORE)));
  for (const warning of warnings) console.error(`warning: ${warning}`);
  const text = `// Derived from the types in this folder by \`npm run build\`. Change those, not this file.
export const SOURCE_CHECKSUM: string = "${checksumOfSources(readSources(SHIPPED_CORE))}";

export const SCHEMA = ${formatted(schema)} as const;
`;
  const path = join(SHIPPED_CORE, SCHEMA_FILE);
  if (!existsSync(path) || readFileSync(path, "utf8") !== text) writeFileSync(path, text);
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
