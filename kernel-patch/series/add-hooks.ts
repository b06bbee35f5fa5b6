import { renderTemplate } from "../../host/templates.js";
import { insertAt, locate } from "../anchors/locate.js";
import type { SourceFile } from "../anchors/source-file.js";
import type { Hook } from "../glue/hooks.js";
import { BYTES } from "../tree/kernel-tree.js";
import { checksumOf, type StampedHook } from "./stamp.js";

export interface HookedText {
  readonly text: string;
  /** From the top of the file down. */
  readonly hooks: readonly StampedHook[];
}

function linesOf({ template, values = {} }: Hook): string {
  return Buffer.from(renderTemplate(`hooks/${template}`, values)).toString(BYTES);
}

/** `lines` are the ones that went in, which may lack a blank line of the template's. */
export function stampHook(hook: Hook, lines: string = linesOf(hook), endedLastLine = false): StampedHook {
  const [, above = "", body = "", below = ""] = /^(\n*)(.*?)\n(\n*)$/s.exec(lines) ?? [];
  return {
    path: hook.path,
    checksum: checksumOf(body),
    blanksAbove: above.length,
    lineCount: body.split("\n").length,
    blanksBelow: below.length,
    definition: checksumOf(JSON.stringify([hook.anchor, linesOf(hook)])),
    endedLastLine,
  };
}

export function addHooks(file: SourceFile, hooks: readonly Hook[]): HookedText {
  const places = hooks
    .map((hook) => ({ hook, place: locate(file, hook.anchor) }))
    .sort((a, b) => a.place - b.place);
  let { text } = file;
  const stamped: StampedHook[] = [];
  for (const { hook, place } of places) {
    const offset = place + text.length - file.text.length;
    const endsLastLine = text[offset - 1] !== "\n";
    const longer = insertAt(text, offset, linesOf(hook));
    const added = longer.slice(offset + Number(endsLastLine), offset + longer.length - text.length);
    stamped.push(stampHook(hook, added, endsLastLine));
    text = longer;
  }
  return { text, hooks: stamped };
}
