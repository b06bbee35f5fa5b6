/** The newest Linux that the tests build and boot. A live test holds this to Debian's newest. */
export const NEWEST_TESTED = "7.3";

/** Of a version such as `7.4.0`. A stable update of a tested release is not newer, but an unknown version may be. */
export function isNewerThanTested(version: string): boolean {
  const [major, minor] = version.split(".").map(Number);
  const [testedMajor, testedMinor] = NEWEST_TESTED.split(".").map(Number);
  return !(major < testedMajor || (major === testedMajor && minor <= testedMinor));
}
