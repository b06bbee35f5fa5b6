import { renderTemplate } from "../../host/templates.js";
import type { Platform } from "../../model/contention/platforms.js";
import type { Settings } from "../../model/records/params.js";
import { ownField } from "../../model/schema/values.js";
import { inertText } from "../glue/context.js";
import { checkLinesOf } from "../translator/checks/in-source.js";
import { isCoreFile } from "./core-files.js";
import type { FileChange } from "./file-diff.js";
import type { Installed } from "./installed.js";
import { isModelFile } from "./model-files.js";
import { STAMP_FILE } from "./plan.js";
import { stampedPlatform } from "./stamp.js";

const MAX_FUNCTIONS_NAMED = 8;
/** The one line of the glue that follows every edit of the model. */
const IDENTITY = /^#define SCHED_MLB_MODEL\b.*/m;

/** The text of each function, by its name. Its checks are left out, since they follow edits elsewhere. */
function functionsIn(source: string): Map<string, string> {
  const checks = checkLinesOf(source);
  const logic = source.split("\n").filter((_, index) => !checks.has(index + 1));
  const definitions = logic.join("\n").matchAll(/^(?:\w[\w *]*[ *])?(\w+)\([^;{}]*\n\{\n.*?^\}/gms);
  return new Map([...definitions].map(([text, name]) => [name, text]));
}

function changedFunctions(core: readonly FileChange[]): string[] {
  const [before, after] = (["before", "after"] as const).map((side) =>
    functionsIn(core.map((change) => change[side] ?? "").join("")),
  );
  return [...new Set([...after.keys(), ...before.keys()])].filter(
    (name) => before.get(name) !== after.get(name),
  );
}

/** Says what the update changes, as far as the two series show it. */
export function updateMessage(
  installed: Installed,
  changes: readonly FileChange[],
  { platform, settings, modelIdentity }: { platform: Platform; settings: Settings; modelIdentity: string },
  discardsEdits: boolean,
): string {
  const paths = changes.map(({ path }) => path).filter((path) => path !== STAMP_FILE);
  const isGlue = ({ path, before, after }: FileChange): boolean =>
    !(path === STAMP_FILE || isCoreFile(path) || isModelFile(path) || installed.hooked.has(path)) &&
    before?.replace(IDENTITY, "") !== after?.replace(IDENTITY, "");
  const functions = changedFunctions(changes.filter(({ path }) => isCoreFile(path)));
  const isNewPlatform = installed.platform !== undefined && installed.platform !== stampedPlatform(platform);
  const newDefaults = Object.keys({ ...installed.settings, ...settings })
    .filter((name) => ownField(installed.settings, name) !== ownField(settings, name))
    .map((name) => inertText(`${name}=${ownField(settings, name) ?? "default"}`));
  return renderTemplate("messages/update", {
    core: paths.some(isCoreFile),
    model: paths.some(isModelFile),
    functions: functions.length > MAX_FUNCTIONS_NAMED ? [] : functions,
    newPlatform: isNewPlatform && inertText(platform.name),
    newDefaults,
    glue: !isNewPlatform && newDefaults.length === 0 && changes.some(isGlue),
    newIdentity: ![...installed.files.values()].some((text) => text.includes(modelIdentity)) && modelIdentity,
    hooks: paths.some((path) => installed.hooked.has(path)),
    discardsEdits,
    addsStamp: !installed.hasStamp,
  });
}
