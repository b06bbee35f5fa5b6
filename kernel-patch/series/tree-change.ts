/** Patches for a tree, and what they make of it. Nothing has been written yet. */
export interface TreeChange {
  /** Such as `6.1.195`. */
  readonly kernelVersion: string;
  /** By file name, in order. None when there is nothing to change. */
  readonly patches: ReadonlyMap<string, Buffer>;
  /** Each file that the patches touch, as they leave it, by its path in the tree. Null for a deleted one. */
  readonly files: ReadonlyMap<string, Buffer | null>;
  readonly warnings: readonly string[];
}
