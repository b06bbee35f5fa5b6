import { InputError } from "../../model/basics/errors.js";
import { shellQuote } from "../../model/basics/safe-text.js";
import { editsLostByRemoval, firstUseIn, holdsMlb, type Installed } from "./installed.js";
import { CORE_FOLDER, hookedFilesOf, MODEL_FOLDER, PLAN } from "./plan.js";

const OPTIONAL_FILES = PLAN.filter(({ isOptional }) => isOptional).flatMap(({ newFiles, hooks }) => [
  ...newFiles,
  ...hookedFilesOf(hooks),
]);

export function indentedList(items: readonly string[]): string {
  return items.map((item) => `  ${item}`).join("\n");
}

function wayToClear(installed: Installed): string {
  const { isTarball, location } = installed.tree;
  const edits = editsLostByRemoval(installed);
  const command = `mlb generate --kernel ${isTarball ? "TREE" : shellQuote(location)} --remove --apply`;
  return [
    ...(edits.length > 0 ? ["These may hold hand edits, which --force discards:", indentedList(edits)] : []),
    "mlb generate --update --force makes the series whole again.",
    `To clear what is left, ${isTarball ? "unpack the tarball and " : ""}run: ${command}${edits.length > 0 ? " --force" : ""}`,
  ].join("\n");
}

/** The words suit any command that needs a tree without MLB. */
export function refuseIfPatched(installed: Installed): void {
  if (!holdsMlb(installed)) return;
  const { tree, files, hooked, missing } = installed;
  const firstUse = firstUseIn(installed);
  if (missing.every((path) => OPTIONAL_FILES.includes(path))) {
    throw new InputError(
      `${firstUse}: the tree is already patched with MLB, and this needs one without it; ` +
        "mlb generate --update brings its series up to date, and mlb generate --remove takes it out",
    );
  }
  const state =
    firstUse === undefined
      ? `${tree.location}: MLB's hooks are not in the tree, but files of its series are`
      : `${firstUse}: the tree is already patched with a part of MLB`;
  const hooks = [...hooked]
    .filter(([, file]) => file.firstUse !== undefined)
    .map(([path]) => `the hooks in ${path}`);
  const own = new Set(
    [...files.keys()].map(
      (path) => [MODEL_FOLDER, CORE_FOLDER].find((folder) => path.startsWith(`${folder}/`)) ?? path,
    ),
  );
  throw new InputError(`${state}. Left over:\n${indentedList([...own, ...hooks])}\n${wayToClear(installed)}`);
}
