// Tags in a comment speak to mlb, so the C's comment goes without them.
import type { ts } from "ts-morph";
import type { Comment, Tag } from "../ir.js";
import { commentOf } from "./comments.js";

const FLAG = /(?:^|\s)@(always|record|status)\b/g;
const DEFAULT = /(?:^|\s)@default(?:Value)?\s+(\S+)/;

export function tagsOf(node: ts.Node): Tag[] {
  return [...commentOf(node).join(" ").matchAll(FLAG)].map(([, tag]) => tag as Tag);
}

export function hasTag(node: ts.Node, tag: Tag): boolean {
  return tagsOf(node).includes(tag);
}

export function defaultTextOf(node: ts.Node): string | undefined {
  return DEFAULT.exec(commentOf(node).join(" "))?.[1];
}

export function withoutFlags(comment: Comment): Comment {
  return comment.map((paragraph) => paragraph.replace(FLAG, "")).filter((paragraph) => paragraph !== "");
}

export function untaggedComment(node: ts.Node): string {
  return withoutFlags(commentOf(node)).join(" ").replace(DEFAULT, "");
}
