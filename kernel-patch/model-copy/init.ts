import { existsSync, readdirSync, statSync } from "node:fs";
import { settleInterrupted } from "../../host/journal.js";
import { writeAllOrNothing } from "../../host/transaction.js";
import { InputError } from "../../model/basics/errors.js";
import { oneOf } from "../../model/basics/value-checks.js";
import { recordOfBase } from "./base.js";
import { offeredPolicies, offerOf } from "./offered.js";
import { ORIGIN_FILE } from "./origin.js";

/** Copies one policy, or else the whole model, into a new or empty folder. Returns the names of the files. */
export function initModel(directory: string, { policy }: { readonly policy?: string } = {}): string[] {
  if (policy !== undefined) oneOf(policy, "policy", offeredPolicies());
  settleInterrupted(directory);
  if (
    existsSync(directory) &&
    (!statSync(directory).isDirectory() || readdirSync(directory).some((name) => !name.startsWith(".")))
  ) {
    throw new InputError(`${directory}: exists and is not an empty folder; nothing was written`);
  }
  const { files, followed } = offerOf(policy);
  const sources = [...files].map(([name, text]) => [name, Buffer.from(text)] as const);
  writeAllOrNothing([
    { root: directory, files: new Map([...sources, ...recordOfBase(directory, followed, policy)]) },
  ]);
  return [...files.keys(), ORIGIN_FILE];
}
