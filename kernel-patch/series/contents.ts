import { renderTemplate } from "../../host/templates.js";
import { schemaOf } from "../../model/balancer/shipped-core.js";
import { InputError } from "../../model/basics/errors.js";
import { constantsFor, type Platform } from "../../model/contention/platforms.js";
import { checkNewParams, checkSettings, type Settings } from "../../model/records/params.js";
import { ownField } from "../../model/schema/values.js";
import { SourceFile } from "../anchors/source-file.js";
import { glueContext } from "../glue/context.js";
import { detectFeatures } from "../glue/features.js";
import type { Hook } from "../glue/hooks.js";
import { refuseIfTooLarge } from "../model-copy/footprint.js";
import { identityOf, type Model } from "../model-copy/load.js";
import { SHIPPED_CORE } from "../model-copy/sources.js";
import { BYTES } from "../tree/kernel-tree.js";
import { otherSchedulerIn } from "../tree/other-scheduler.js";
import { refuseIfTooOld } from "../tree/too-old.js";
import { gapsIn } from "../tree/unbuilt-hooks.js";
import { addHooks, type HookedText, stampHook } from "./add-hooks.js";
import { coreFiles, isCoreFile } from "./core-files.js";
import type { Installed } from "./installed.js";
import { isModelFile, isModelOf, modelFiles } from "./model-files.js";
import { hookedFilesOf, hooksIn, type PlannedPatch, planFor, STAMP_FILE } from "./plan.js";
import { checksumOf, formatStamp, stampedPlatform } from "./stamp.js";

export interface Contents {
  /** The patches that the tree has a place for. */
  readonly plan: readonly PlannedPatch[];
  /** Every file of theirs, new or hooked, by path. */
  readonly files: ReadonlyMap<string, string>;
  /** What the templates were rendered with. */
  readonly context: object;
  readonly modelIdentity: string;
  /** The built-in defaults that are not the model's or the platform's own. */
  readonly settings: Settings;
  readonly warnings: readonly string[];
}

/** Hooks that are already as they should be stay where they are, among the user's other edits. */
function hookedText({ tree, hooked }: Installed, path: string, hooks: readonly Hook[]): HookedText {
  const present = hooked.get(path);
  if (present?.hasJust(hooks.map((hook) => stampHook(hook))))
    return { text: present.file.text, hooks: present.hooks };
  return addHooks(new SourceFile(tree.nameOf(path), present?.textWithout("hooks") ?? tree.read(path)), hooks);
}

function placeHooks(
  installed: Installed,
  wanted: readonly PlannedPatch[],
): Pick<Contents, "plan" | "warnings"> & { hooked: Map<string, HookedText> } {
  const otherScheduler = otherSchedulerIn(installed.tree);
  const gaps = gapsIn(
    installed.tree,
    wanted.flatMap(({ hooks }) => hooks),
  ).map(({ notice }) => notice);
  const warnings = [...(otherScheduler ? [`${otherScheduler}, so build with that option off`] : []), ...gaps];
  const hooked = new Map<string, HookedText>();
  const plan: PlannedPatch[] = [];
  for (const patch of wanted) {
    try {
      for (const path of hookedFilesOf(patch.hooks))
        hooked.set(path, hookedText(installed, path, hooksIn(path, wanted)));
      plan.push(patch);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (patch.isOptional) warnings.push(`${error.message}; the series goes without its ${patch.message}`);
      else if (otherScheduler === undefined) throw error;
      else throw new InputError(`${otherScheduler}, so use a tree without that patch`, { cause: error });
    }
  }
  return { plan, hooked, warnings };
}

function isEditedInTree({ tree, editedFiles, missing }: Installed, model: Model): boolean {
  const isEdited = [...editedFiles, ...missing].some(isModelFile);
  return isEdited && isModelOf(tree, model) && identityOf(model) !== identityOf({});
}

/** What a tree should hold for a model, a platform and parameters, whatever it holds of MLB now. */
export async function seriesContents(
  installed: Installed,
  model: Model,
  platform: Platform,
  given: Settings = {},
): Promise<Contents> {
  refuseIfTooOld(installed.tree);
  const features = detectFeatures(installed.tree);
  const schema = schemaOf(model.core);
  const { plan, hooked, warnings } = placeHooks(installed, planFor(schema));
  const core = await model.translation();
  refuseIfTooLarge(core.layout, model.directory ?? SHIPPED_CORE);
  const chosen = checkSettings(given, schema);
  const usual = checkNewParams(constantsFor(platform, chosen, schema), schema);
  const params = checkNewParams({ ...usual, ...chosen }, schema);
  const settings = Object.fromEntries(
    Object.entries(params).filter(([name, value]) => value !== ownField(usual, name)),
  );
  const modelIdentity = identityOf(model);
  const context = glueContext({
    layout: core.layout,
    schema,
    params,
    platform,
    modelIdentity,
    tree: features,
  });

  const rendered = plan
    .flatMap(({ newFiles }) => newFiles)
    .filter((path) => path !== STAMP_FILE && !isCoreFile(path))
    .map((path) => [path, Buffer.from(renderTemplate(`kernel/${path}`, context)).toString(BYTES)] as const);
  const files = new Map([...coreFiles(core), ...rendered, ...modelFiles(model)]);
  const stamp = formatStamp({
    hasOwnModel: isEditedInTree(installed, model),
    platform: stampedPlatform(platform),
    settings,
    files: new Map([...files].map(([path, text]) => [path, checksumOf(text)])),
    hooks: [...hooked.values()].flatMap(({ hooks }) => hooks),
  });
  files.set(STAMP_FILE, stamp);
  for (const [path, { text }] of hooked) files.set(path, text);
  return { plan, files, context, modelIdentity, settings, warnings };
}
