// The models that earlier releases shipped, by their identities.
import { packageFile } from "../../host/package-files.js";
import { checksumOfSources, readSources, SHIPPED_CORE } from "./sources.js";

const [FIRST_RELEASE, SECOND_RELEASE] = ["adccd080d4ad6e2932b7", "d0747433ca2ca738bc03"];

/** The second release's model, which has the first revision of every shipped policy. The package includes it. */
export const FORMER_MODEL: string = packageFile("test", "fixtures", "second-release-copy");

/** Their text is not the shipped model's, but their decisions are. Empty this when those change. */
const DECIDING_AS_SHIPPED: readonly string[] = [];

export function isFormerModel(identity: string): boolean {
  return identity === SECOND_RELEASE;
}

/** What an unedited model of a release that left no record in it is a copy of. */
export function storedOrigin(identity: string): { core: string; policy?: string } | undefined {
  // It had only the paper's algorithm. The whole model would change its default.
  if (identity === FIRST_RELEASE) return { core: identity, policy: "paper" };
  return isFormerModel(identity) || isShipped(identity) ? { core: identity } : undefined;
}

function isShipped(identity: string): boolean {
  return DECIDING_AS_SHIPPED.includes(identity) || identity === checksumOfSources(readSources(SHIPPED_CORE));
}

/** Whether what was measured with one model holds for the other. */
export function decideAlike(one: string, other: string): boolean {
  return one === other || (isShipped(one) && isShipped(other));
}
