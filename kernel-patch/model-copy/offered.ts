// What `mlb init` hands out: the whole shipped model, one of its policies alone, or a starter.
import { readdirSync } from "node:fs";
import { posix } from "node:path";
import { packageFile } from "../../host/package-files.js";
import { policyOf } from "../../model/schema/schema.js";
import { SHIPPED_SCHEMA } from "../../model/schema/shipped.js";
import { checksumOfSources, inOrder, readSources, SHIPPED_CORE, type Sources } from "./sources.js";

const STARTERS = packageFile("templates", "policies");
const RELATIVE_IMPORT = /(?<=\b(?:from|import|module) ")(\.\.?\/[^"]+)\.js(?=")/g;

export interface Offer {
  readonly files: Sources;
  /** Those that follow releases. A starter is there to be written over, so its own files do not. */
  readonly followed: Sources;
  /** The file with the policy's `balance`. */
  readonly entry: string;
}

export function offeredPolicies(): string[] {
  return [...readdirSync(STARTERS), ...SHIPPED_SCHEMA.policies.map(({ folder }) => folder)].sort();
}

/** The `wanted` files and all that they import, with the contents of `folder` moved to the top. */
function flattened(model: Sources, folder: string, wanted: readonly string[]): Sources {
  const moved = (path: string): string =>
    path.startsWith(`${folder}/`) ? path.slice(folder.length + 1) : path;
  const files = new Map<string, string>();
  const needed = new Set(wanted);
  for (const path of needed) {
    const text = model.get(path);
    if (text === undefined || files.has(moved(path))) throw new Error(`${path} has no place in a copy`);
    const redirected = (_: string, specifier: string): string => {
      const target = posix.join(posix.dirname(path), specifier);
      needed.add(`${target}.ts`);
      return `${posix.relative(`/${posix.dirname(moved(path))}`, `/${moved(target)}`).replace(/^(?!\.)/, "./")}.js`;
    };
    files.set(moved(path), text.replace(RELATIVE_IMPORT, redirected));
  }
  return inOrder(files);
}

function entryIn(files: Sources, folder = "."): string {
  const isEntry = ([path, text]: [string, string]): boolean =>
    posix.dirname(path) === folder && text.includes("export function balance(");
  return [...files].find(isEntry)?.[0] ?? "index.ts";
}

/** Whether a model's identity is that of the shipped one, or of an unedited copy of its default policy. */
export function hasShippedDefault(identity: string): boolean {
  return [undefined, policyOf(SHIPPED_SCHEMA).folder].some(
    (policy) => checksumOfSources(offerOf(policy).files) === identity,
  );
}

/** One of `offeredPolicies`, or else the whole model. */
export function offerOf(policy?: string): Offer {
  const model = readSources(SHIPPED_CORE);
  if (policy === undefined)
    return { files: model, followed: model, entry: entryIn(model, policyOf(SHIPPED_SCHEMA).folder) };
  const own = [...model.keys()].filter((path) => path.startsWith(`${policy}/`));
  const followed = flattened(model, policy, [...own, "policy.ts"]);
  const files = own.length > 0 ? followed : new Map([...readSources(`${STARTERS}/${policy}`), ...followed]);
  return { files, followed, entry: entryIn(files) };
}
