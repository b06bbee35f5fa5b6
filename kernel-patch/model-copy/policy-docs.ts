// What a model says of itself, in the comment at the head of each index.ts and in those of its enums.
import { posix } from "node:path";
import { namesIn, TALLIES } from "../../model/balancer/findings.js";
import { groupBy } from "../../model/basics/group-by.js";
import {
  type About,
  FIRST_REVISION,
  keyOf,
  type Note,
  type PolicyDocs,
  type Schema,
  VARIANT,
} from "../../model/schema/schema.js";
import type { FieldLayout, Layout, MemberLayout } from "../translator/layout.js";
import { enumOf, fieldOf, fieldsOf, memoryOf, type Remark } from "./declarations.js";

export type Docs = Pick<Schema, "about" | "policies">;

const LONGEST_NAME = 48;
const REVISION = /^(?:\/\/ )?@revision\s+([1-9]\d{0,8})$/;

function prefaceOf({ prefaces }: Layout, folder: string): readonly string[] | undefined {
  return prefaces[posix.join(folder, "index.ts")];
}

function noteOf(comment: string): Note {
  const [, label = "", text = comment] = /^(\S{1,8}): (.+)$/.exec(comment) ?? [];
  return { label, text };
}

function findingsIn(preface: readonly string[]): Note[] {
  return preface.flatMap((paragraph) => /^@explain\s+(.+)/.exec(paragraph)?.slice(1).map(noteOf) ?? []);
}

/** From the paragraphs of a comment at the head, or the lines of its file. */
export function revisionIn(preface: readonly string[]): number {
  const [revision = FIRST_REVISION] = preface.flatMap(
    (text) => REVISION.exec(text)?.slice(1).map(Number) ?? [],
  );
  return revision;
}

/** The name is what comes before the first bracket, colon or full stop, if that is short. */
function aboutOf(preface: readonly string[]): About {
  const description = preface.filter((paragraph) => !paragraph.startsWith("@"));
  const [name = ""] = description[0]?.split(/\s*(?:\(|[.:](?: |$))/) ?? [];
  return { name: name !== "" && name.length <= LONGEST_NAME ? name : "An unnamed policy", description };
}

function isIn(folder: string, file: string): boolean {
  return folder === "" || file.startsWith(`${folder}/`);
}

/** Where two policies declare one value, each has its own comment. */
function notesOf(layout: Layout, enumeration: string, folder: string): Record<string, Note> {
  const entries = (enumOf(layout, enumeration)?.members ?? []).flatMap(({ value, docs }) => {
    const [, comment] = Object.entries(docs).find(([file]) => isIn(folder, file)) ?? [];
    return comment ? [[value, noteOf(comment)]] : [];
  });
  return Object.fromEntries(entries);
}

export function variantsOf(layout: Layout): readonly MemberLayout[] {
  const type = fieldOf(layout, "Params", VARIANT)?.type;
  return (type?.kind === "enum" && enumOf(layout, type.name)?.members) || [];
}

/** A variant is the policy of the folder that declares it, or of the one that bears its name. */
function folderOf(layout: Layout, { value, place }: MemberLayout): string {
  return (
    [posix.dirname(place.file), value].find((folder) => folder !== "." && prefaceOf(layout, folder)) ?? ""
  );
}

function keysDeclaredIn(layout: Layout, folders: readonly string[]): string[] {
  const isThere = ({ place }: FieldLayout): boolean => folders.some((folder) => isIn(folder, place.file));
  const keys = fieldsOf(layout, "State")
    .filter(isThere)
    .map((field) => keyOf(field, "name"));
  return memoryOf(layout)?.fields.every(isThere) ? [...keys, "taskMemory"] : keys;
}

export function docsOf(layout: Layout, readsBufferFull: boolean, inputs: readonly string[]): Docs {
  const byFolder = groupBy(variantsOf(layout), (member) => folderOf(layout, member));
  if (byFolder.size === 0) byFolder.set("", []);
  const policies = [...byFolder].map(([folder, members]): PolicyDocs => {
    const preface = prefaceOf(layout, folder) ?? [];
    const revision = revisionIn(preface);
    const others = [...byFolder.keys()].filter((other) => other !== folder && other !== "");
    const othersKeys = keysDeclaredIn(layout, others);
    return {
      ...aboutOf(preface),
      folder,
      variants: members.map(({ value }) => value),
      ...(revision > FIRST_REVISION && { revision }),
      ...(othersKeys.length > 0 && { othersKeys }),
      needsLevel: readsBufferFull && !preface.includes("@uncalibrated"),
      needsEqualWeights: preface.includes("@equalWeights"),
      namesInputs: Object.entries(layout.mentions).some(
        ([file, { fields }]) => isIn(folder, file) && fields.some((name) => inputs.includes(name)),
      ),
      findings: findingsIn(preface),
      reasons: notesOf(layout, "Reason", folder),
      stops: notesOf(layout, "Stop", folder),
    };
  });
  return { about: aboutOf(prefaceOf(layout, "") ?? []), policies };
}

export function* tagProblems(layout: Layout): Generator<Remark> {
  const own = fieldsOf(layout, "Decision").filter(
    ({ type }) => type.kind !== "list" && type.kind !== "struct",
  );
  const known = [...own.map(({ name }) => name), ...Object.keys(TALLIES)];
  for (const [file, preface] of Object.entries(layout.prefaces)) {
    const place = { file, line: 1, column: 1 };
    if (preface.some((text) => /^@revision\b/.test(text) && !REVISION.test(text)))
      yield { place, message: "@revision takes a whole number from 1, and nothing else" };
    for (const name of findingsIn(preface).flatMap(namesIn)) {
      const message = `@explain names {${name}}, and there are only ${known.join(", ")}`;
      if (!known.includes(name)) yield { place, message };
    }
  }
}
