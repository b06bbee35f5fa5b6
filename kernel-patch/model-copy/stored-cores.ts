// C that earlier releases generated from their own models, which `mlb verify --core` holds to a later one.
import { InputError } from "../../model/basics/errors.js";
import type { Layout } from "../translator/layout.js";
import { fieldOf } from "./declarations.js";

/** Scratch fields that the second release's C lacks, names otherwise, or clears for itself. No decision holds them. */
const LATER_FIELDS: Readonly<Record<string, readonly string[]>> = {
  Task: ["shareClass", "threadPlacement", "moved", "reason"],
  Runqueue: ["cpuClass", "firstCandidate", "candidateCount", "isHeldBack"],
  Action: ["reason"],
  Decision: ["topPid", "searchCost", "shareClasses"],
};

/** The part of a model's layout that the C in `directory`, with this header, can be compared on. */
export function layoutInCore(layout: Layout, header: string, directory: string): Layout {
  if (!layout.usesFramework) return layout;
  if (/\bMLB_VARIANT_REPAIRED\b/.test(header) && !/\bstruct mlb_watch\b/.test(header)) {
    throw new InputError(
      `${directory}: this C is from mlb's first release, and lacks what the model has gained since; ` +
        "give --model a copy from that release, or renew the tree with mlb generate --update",
    );
  }
  if (
    fieldOf(layout, "Task", "asleep")?.isOfFramework &&
    /\bMLB_MARK_PARTED\b/.test(header) &&
    !/\basleep;/.test(header)
  ) {
    throw new InputError(
      `${directory}: this C has the first revision of fair, and the model a later one; ` +
        "give --model the tree's own, which is kernel/sched/mlb_model, or renew the tree with mlb generate --update",
    );
  }
  if (!/\benum mlb_kin\b/.test(header)) return layout;
  const structs = layout.structs.map((struct) => ({
    ...struct,
    fields: struct.fields.filter(({ name }) => !LATER_FIELDS[struct.name]?.includes(name)),
  }));
  return { ...layout, structs };
}
