import { journalsIn } from "../../host/journal.js";
import { InputError } from "../../model/basics/errors.js";
import type { Settings } from "../../model/records/params.js";
import { SourceFile } from "../anchors/source-file.js";
import { FEATURE_FILES } from "../glue/features.js";
import { KernelTree } from "../tree/kernel-tree.js";
import { AGE_FILES } from "../tree/too-old.js";
import { BUILD_FILES } from "../tree/unbuilt-hooks.js";
import { stampHook } from "./add-hooks.js";
import { corePathsIn, isCoreFile } from "./core-files.js";
import { InstalledHooks } from "./installed-hooks.js";
import { isModelFile, modelPathsIn } from "./model-files.js";
import {
  CORE_FOLDER,
  HOOKED_FILES,
  hookedFilesOf,
  hooksIn,
  MODEL_FOLDER,
  NEW_FILES,
  PLAN,
  STAMP_FILE,
} from "./plan.js";
import { checksumOf, isStampIntact, parseStamp, type Stamp, type StampedHook } from "./stamp.js";
import {
  isUnstampedOriginal,
  sparingKernelsBlankLine,
  UNSTAMPED_FILES,
  UNSTAMPED_HOOKS,
  unstampedPlatform,
} from "./unstamped.js";

/** What a tree holds of a series, from whichever release of mlb. */
export interface Installed {
  readonly tree: KernelTree;
  readonly hasStamp: boolean;
  /** As a stamp gives it. Absent when it cannot be known. */
  readonly platform: string | undefined;
  /** What `--param` built in. */
  readonly settings: Settings;
  /** The text of mlb's own files, by path. */
  readonly files: ReadonlyMap<string, string>;
  /** Those of them that no checksum vouches for, and a model that was edited in the tree. */
  readonly editedFiles: readonly string[];
  /** The kernel's files that have hooks or may have, by path. */
  readonly hooked: ReadonlyMap<string, InstalledHooks>;
  /** The series' files that are gone, and the kernel's that have lost all their hooks. */
  readonly missing: readonly string[];
}

/** The model's and the core's come with their folders: tar would take some of their names for patterns. */
function filesOf({ files, hooks }: Stamp): string[] {
  return [
    ...[...files.keys()].filter((path) => !isModelFile(path) && !isCoreFile(path)),
    ...hookedFilesOf(hooks),
  ];
}

async function openWithStamp(kernel: string): Promise<{ tree: KernelTree; stamp?: Stamp }> {
  const unstamped = [...UNSTAMPED_FILES, ...hookedFilesOf(UNSTAMPED_HOOKS)];
  const series = [...NEW_FILES, MODEL_FOLDER, CORE_FOLDER];
  const paths = new Set([
    ...HOOKED_FILES,
    ...FEATURE_FILES,
    ...AGE_FILES,
    ...BUILD_FILES,
    ...series,
    ...unstamped,
  ]);
  if (journalsIn(kernel).length > 0) {
    throw new InputError(
      `${kernel}: a run of mlb generate --apply has not finished; if it was killed, the next mlb generate sets the tree right`,
    );
  }
  const tree = await KernelTree.open(kernel, [...paths]);
  if (!tree.has(STAMP_FILE)) return { tree };
  const stamp = parseStamp(tree.read(STAMP_FILE));
  return { tree: await KernelTree.open(kernel, [...new Set([...paths, ...filesOf(stamp)])]), stamp };
}

/** Where only the first patches are in, a file lacks the later ones' hooks, and that is no edit. */
function hooksSoFar(tree: KernelTree, path: string, stamped: readonly StampedHook[]): StampedHook[] {
  const applied = PLAN.filter(({ newFiles }) => newFiles.some((file) => tree.has(file)));
  const definitions = hooksIn(path, applied).map((hook) => stampHook(hook).definition);
  if (definitions.length === hooksIn(path).length) return [];
  return stamped.filter((hook) => hook.path === path && definitions.includes(hook.definition));
}

/** The hooks in one of the kernel's files, or in another `text` of it. */
export function hooksAt(
  tree: KernelTree,
  path: string,
  stamped: readonly StampedHook[],
  text: string = tree.read(path),
): InstalledHooks {
  const guesses = [UNSTAMPED_HOOKS, hooksIn(path).map((hook) => stampHook(hook))].map((hooks) =>
    hooks.map((hook) => sparingKernelsBlankLine(hook, text)),
  );
  const known = [hooksSoFar(tree, path, stamped), stamped].filter((hooks) => hooks.length > 0);
  const candidates = [...known, ...guesses].map((hooks) => hooks.filter((hook) => hook.path === path));
  return new InstalledHooks(new SourceFile(tree.nameOf(path), text), candidates);
}

/** Opens a tree or a tarball, and takes stock. */
export async function findInstalled(kernel: string): Promise<Installed> {
  const { tree, stamp } = await openWithStamp(kernel);
  const paths = new Set([
    ...NEW_FILES,
    ...(stamp?.files.keys() ?? []),
    ...corePathsIn(tree),
    ...modelPathsIn(tree),
    ...UNSTAMPED_FILES,
  ]);
  const files = new Map([...paths].filter((path) => tree.has(path)).map((path) => [path, tree.read(path)]));
  const stamped = stamp?.hooks ?? [];
  const hookedPaths = new Set([...HOOKED_FILES, ...hookedFilesOf([...stamped, ...UNSTAMPED_HOOKS])]);
  const hooked = new Map(
    [...hookedPaths].filter((path) => tree.has(path)).map((path) => [path, hooksAt(tree, path, stamped)]),
  );
  const isOriginal = (path: string, text: string): boolean => {
    if (path === STAMP_FILE) return isStampIntact(text);
    if (stamp?.hasOwnModel && isModelFile(path)) return false;
    return stamp?.files.get(path) === checksumOf(text) || isUnstampedOriginal(path, text);
  };
  return {
    tree,
    hasStamp: stamp !== undefined,
    platform: stamp?.platform ?? unstampedPlatform(files),
    settings: stamp?.settings ?? {},
    files,
    editedFiles: [...files].filter(([path, text]) => !isOriginal(path, text)).map(([path]) => path),
    hooked,
    missing: [
      ...[...(stamp?.files.keys() ?? UNSTAMPED_FILES)].filter((path) => !files.has(path)),
      ...hookedFilesOf(stamp?.hooks ?? UNSTAMPED_HOOKS).filter(
        (path) => hooked.get(path)?.firstUse === undefined,
      ),
    ],
  };
}

/** The first line of the kernel's own that uses MLB. */
export function firstUseIn({ hooked }: Installed): string | undefined {
  return [...hooked.values()].find(({ firstUse }) => firstUse !== undefined)?.firstUse;
}

export function holdsMlb(installed: Installed): boolean {
  return installed.files.size > 0 || firstUseIn(installed) !== undefined;
}

/** The places where taking MLB out would discard what mlb may not have written. */
export function editsLostByRemoval({ tree, editedFiles, hooked }: Installed): string[] {
  return [
    ...editedFiles.map((path) => tree.nameOf(path)),
    ...[...hooked.values()].flatMap(({ edits, additions }) => [...edits, ...additions]),
  ];
}
