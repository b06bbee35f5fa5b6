import type { Installed } from "../../kernel-patch/series/installed.js";
import { STAMP_FILE } from "../../kernel-patch/series/plan.js";
import { InputError, messageOf } from "../../model/basics/errors.js";
import { PLATFORMS, type Platform } from "../../model/contention/platforms.js";

const NEXT_STEP = "name it with --platform";

/** The platform of the series in a tree, which an update keeps unless it is given another. */
export async function keptPlatform({ tree, platform: stamped }: Installed): Promise<Platform> {
  if (stamped === undefined) {
    throw new InputError(
      `${tree.location}: cannot tell which platform its series was made for; ${NEXT_STEP}`,
    );
  }
  const shipped = PLATFORMS.find(({ name }) => name === stamped);
  if (shipped !== undefined) return shipped;
  const { checkPlatform } = await import("../../formats/platform/file.js");
  try {
    const platform: Platform = { description: "Kept from the tree", ...JSON.parse(stamped) };
    checkPlatform(platform);
    return platform;
  } catch (error) {
    const cause = error instanceof SyntaxError ? "this mlb does not know its platform" : messageOf(error);
    throw new InputError(`${tree.nameOf(STAMP_FILE)}: ${cause}; ${NEXT_STEP}`);
  }
}
