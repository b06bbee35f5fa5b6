import { renderTemplate } from "../../host/templates.js";
import { schemaOf } from "../../model/balancer/shipped-core.js";
import type { Platform } from "../../model/contention/platforms.js";
import type { Settings } from "../../model/records/params.js";
import { SourceFile } from "../anchors/source-file.js";
import { leavingOut, policyForMail } from "../glue/policy-text.js";
import { identityOf, type Model } from "../model-copy/load.js";
import { hasShippedDefault } from "../model-copy/offered.js";
import { BYTES } from "../tree/kernel-tree.js";
import { addHooks } from "./add-hooks.js";
import { refuseIfPatched } from "./already-patched.js";
import { seriesContents } from "./contents.js";
import type { Overview } from "./cover-letter.js";
import { diffOf, diffstat } from "./file-diff.js";
import { checkIdentity, type Identity } from "./identity.js";
import { findInstalled } from "./installed.js";
import { formatMail, type Mail, mailFileName } from "./mail.js";
import { hookedFilesOf, hooksIn } from "./plan.js";
import type { TreeChange } from "./tree-change.js";

export interface GenerateOptions {
  /** A kernel tree or a source tarball. It is only read. */
  readonly kernel: string;
  readonly model: Model;
  readonly platform: Platform;
  /** Built in, in place of the model's defaults and the platform's constants. */
  readonly params?: Settings;
  readonly signoff?: Identity;
}

/** A change that deletes nothing. */
export interface Series extends TreeChange {
  readonly files: ReadonlyMap<string, Buffer>;
  readonly overview: Overview;
}

/** Makes the series for a tree, in memory. The same inputs give the same bytes. */
export async function generateSeries({
  kernel,
  model,
  platform,
  params,
  signoff,
}: GenerateOptions): Promise<Series> {
  if (signoff !== undefined) checkIdentity(signoff);
  const installed = await findInstalled(kernel);
  refuseIfPatched(installed);
  const { tree } = installed;
  const { plan, files, context, modelIdentity, settings, warnings } = await seriesContents(
    installed,
    model,
    platform,
    params,
  );

  /** One of the kernel's own files, once the first `count` patches are in. */
  const hookedBy = (count: number, path: string): string =>
    addHooks(new SourceFile(tree.nameOf(path), tree.read(path)), hooksIn(path, plan.slice(0, count))).text;

  const pathsIn = (folder?: string): string[] =>
    folder ? [...files.keys()].filter((path) => path.startsWith(`${folder}/`)) : [];

  const mails = plan.map(
    ({ subject, message, newFiles, folder, hooks }, index): Mail => ({
      number: index + 1,
      total: plan.length,
      subject,
      message: renderTemplate(`messages/${message}`, context),
      diffs: [
        ...hookedFilesOf(hooks).map((path) =>
          diffOf({ path, before: hookedBy(index, path), after: hookedBy(index + 1, path) }),
        ),
        ...[...new Set([...newFiles, ...pathsIn(folder)])].map((path) =>
          diffOf({ path, before: undefined, after: files.get(path) }),
        ),
      ],
      signoff,
    }),
  );
  const schema = schemaOf(model.core);
  const whole = [...files.keys()]
    .sort()
    .map((path) => diffOf({ path, before: tree.readIfPresent(path), after: files.get(path) }));
  return {
    overview: {
      subjects: plan.map(({ subject }) => subject),
      diffstat: diffstat(whole),
      modelIdentity,
      policy: policyForMail(schema),
      leavingOut: leavingOut(schema),
      figuresApply: Object.keys(settings).length === 0 && hasShippedDefault(modelIdentity),
      hasVeto: schema.veto !== undefined,
      isShippedModel: modelIdentity === identityOf({}),
      platform,
      settings,
      signoff,
    },
    kernelVersion: tree.version,
    patches: new Map(mails.map((mail) => [mailFileName(mail), formatMail(mail)])),
    files: new Map([...files].map(([path, text]) => [path, Buffer.from(text, BYTES)])),
    warnings,
  };
}
