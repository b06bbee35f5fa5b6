import { DEBIAN_SERIES, debianTree } from "./kernel-trees.js";

/** Before the workers start, or each of them would unpack the same tarball. */
export async function setup() {
  await Promise.all(DEBIAN_SERIES.map(debianTree));
}
