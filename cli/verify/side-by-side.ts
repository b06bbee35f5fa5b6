import { describeAction } from "../../model/records/actions.js";
import type { Action, Decision } from "../../model/records/types.js";
import { namesOf } from "../../model/schema/catalogue.js";
import type { Fault } from "../../verify/differential/comparison/result.js";

type Row = readonly [label: string, model: string, other: string];

const MAX_CELL = 44;
const MAX_ACTION_ROWS = 12;

function cell(value: unknown): string {
  const text = Array.isArray(value) && value.every(Number.isInteger) ? value.join(", ") || "none" : value;
  return typeof text === "string" ? text : (JSON.stringify(text) ?? "-");
}

/** Long cells are cut so that the first place where they differ stays in view. */
function clipped(label: string, model: string, other: string): Row {
  let same = 0;
  while (same < model.length && model[same] === other[same]) same++;
  const start = model !== other && same > MAX_CELL - 12 ? same - 12 : 0;
  const clip = (text: string): string => {
    const rest = start > 0 ? `…${text.slice(start)}` : text;
    return rest.length > MAX_CELL ? `${rest.slice(0, MAX_CELL - 1)}…` : rest;
  };
  return [label, clip(model), clip(other)];
}

function actionText(action: Action | undefined): string {
  return action === undefined ? "-" : describeAction(action);
}

function actionRows(model: readonly Action[], other: readonly Action[]): Row[] {
  const rows = Array.from({ length: Math.max(model.length, other.length) }, (_, index): Row => {
    return [`action ${index + 1}`, actionText(model[index]), actionText(other[index])];
  });
  if (rows.length <= MAX_ACTION_ROWS) return rows;
  const start = Math.max(0, rows.findIndex((row) => row[1] !== row[2]) - 2);
  return [["actions", `${model.length}`, `${other.length}`], ...rows.slice(start, start + MAX_ACTION_ROWS)];
}

/** In the order of its record. */
function decisionRows(model: Decision, other: Decision): Row[] {
  return namesOf<keyof Decision>({ ...model, ...(other.nextStepMs && { nextStepMs: 0 }) }).flatMap((name) =>
    name === "actions"
      ? actionRows(model.actions, other.actions)
      : [clipped(name, cell(model[name]), cell(other[name]))],
  );
}

/** Both decisions, and whatever else differs, with a star on each row that does. */
export function sideBySide({ kind, model, other, differences }: Fault): string[] {
  const rows = model && other ? decisionRows(model, other) : [];
  const actionsDiffer = rows.some((row) => row[0].startsWith("action") && row[1] !== row[2]);
  const shown = rows.flatMap(([name]) => [
    `decision.${name}`,
    ...(name === "intensive" ? ["state.intensive"] : []),
  ]);
  const isShown = (field: string): boolean =>
    field === "decision.actions" ? actionsDiffer : shown.includes(field);
  for (const { field, model, other } of differences)
    if (!isShown(field)) rows.push(clipped(field, cell(model), cell(other)));
  if (rows.length === 0) return [];

  const table: Row[] = [["", "model", kind === "recorded" ? "recorded" : "C"], ...rows];
  const [labels, models] = [0, 1].map((column) => Math.max(...table.map((row) => row[column].length)));
  return table.map(([label, ours, theirs], index) => {
    const star = index > 0 && ours !== theirs ? "*" : " ";
    return `  ${star} ${label.padEnd(labels)}  ${ours.padEnd(models)}  ${theirs}`;
  });
}
