/** How the header of a recording begins the line for each core. */
export const SIBLING_THREADS = "# sibling threads : ";

/** The CPU list, if this is such a line. */
export function siblingThreadsIn(line: string): string | undefined {
  return /^\s*# sibling threads *: *(\d\S*)/.exec(line)?.[1];
}
