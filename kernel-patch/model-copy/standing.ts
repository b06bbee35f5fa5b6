// Where a copy stands among the releases.
import { join } from "node:path";
import { printable } from "../../model/basics/safe-text.js";
import { BASE_FOLDER, readBase } from "./base.js";
import { offeredPolicies, offerOf } from "./offered.js";
import { ORIGIN_FILE, readOrigin, thisRelease } from "./origin.js";
import { checksumOfSources, plainText, readSources, type Sources } from "./sources.js";
import { storedOrigin } from "./stored-releases.js";

export type Standing = {
  readonly state: "current" | "behind" | "ahead" | "unknown";
  /** Absent for the whole model. */
  readonly policy?: string;
} & (
  | { readonly base: Sources; readonly shipped: Sources; readonly obstacle?: undefined }
  /** Why it cannot be upgraded, and what can be done. */
  | { readonly obstacle: string }
);

const BY_HAND =
  "It goes on working as it is. To follow releases, make a new copy with mlb init and carry your edits over";

export async function standingOf(directory: string): Promise<Standing> {
  const own = new Map([...readSources(directory)].map(([name, text]) => [name, plainText(text)]));
  const recorded = await readOrigin(directory);
  const origin = recorded ?? storedOrigin(checksumOfSources(own));
  if (origin === undefined) {
    const obstacle = `it has no ${ORIGIN_FILE}, and is not a model as any release shipped it. ${BY_HAND}`;
    return { state: "unknown", obstacle };
  }
  const { core, policy } = origin;
  if (recorded && recorded.release.localeCompare(thisRelease(), "en", { numeric: true }) > 0) {
    const obstacle = `it is from mlb ${printable(recorded.release)}, and this is ${thisRelease()}. Upgrade mlb`;
    return { state: "ahead", policy, obstacle };
  }
  if (policy !== undefined && !offeredPolicies().includes(policy))
    return { state: "unknown", policy, obstacle: `mlb ships no policy ${printable(policy)}. ${BY_HAND}` };

  const shipped = offerOf(policy).followed;
  const state = checksumOfSources(shipped) === core ? "current" : "behind";
  const kept = readBase(directory);
  // Where the base was never kept, or is lost, files with its checksum are as good.
  const followed = new Map([...own].filter(([name]) => shipped.has(name)));
  const base = [kept, shipped, own, followed].find((files) => checksumOfSources(files) === core);
  if (base !== undefined) return { state, policy, base, shipped };
  const obstacle =
    kept.size > 0
      ? `${join(directory, BASE_FOLDER)} is not as mlb wrote it. Restore it and ${ORIGIN_FILE} from one backup or commit`
      : `it was edited, and has no ${BASE_FOLDER} to tell the edits by. ${BY_HAND}`;
  return { state, policy, obstacle };
}
