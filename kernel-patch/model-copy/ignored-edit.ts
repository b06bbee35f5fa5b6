import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { readText } from "../../host/files.js";
import { printable } from "../../model/basics/safe-text.js";
import { isInterfaceText } from "../translator/interface-text.js";
import { readBase } from "./base.js";
import { plainText, SHIPPED_CORE } from "./sources.js";

const INTERFACE_FILE = "policy.ts";

/** A warning if the copy's policy.ts is neither mlb's nor the one that it was given. */
export function ignoredEditIn(directory: string): string[] {
  const path = resolve(directory, INTERFACE_FILE);
  if (!existsSync(path)) return [];
  const [text, shipped] = [plainText(readText(path)), readText(join(SHIPPED_CORE, INTERFACE_FILE))];
  if (text === shipped || !isInterfaceText(text, shipped) || text === readBase(directory).get(INTERFACE_FILE))
    return [];
  return [
    `${printable(path)}: mlb uses its own ${INTERFACE_FILE}, so what differs in this one has no effect. ` +
      'Put helpers in another file, and add fields there with declare module "./policy.js".',
  ];
}
