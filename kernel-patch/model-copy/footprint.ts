// What a 64-bit kernel allocates for a model while MLB is on.
import { resolve } from "node:path";
import { InputError } from "../../model/basics/errors.js";
import { printable } from "../../model/basics/safe-text.js";
import { TASKS_PER_CPU } from "../../model/schema/catalogue.js";
import { bytesOf as bytesOfInteger, type IntegerType } from "../translator/integer-types.js";
import type { FieldLayout, Layout, Place, TypeLayout } from "../translator/layout.js";
import { fieldOf, fieldsOf, memoryOf } from "./declarations.js";

/** In bytes. */
export interface Footprint {
  readonly once: number;
  readonly perNode: number;
  readonly perCpu: number;
}

const [KIB, MIB] = [2 ** 10, 2 ** 20];
const [POINTER, COUNT, ENUM] = [8, 4, 4];
/** Beside each task: the glue's reference to it, and its affinity on the machine below. */
const GLUE_PER_TASK = 24;
const GLUE_PER_MEMORY = 32;
/** A model may need this much on a machine of one node and this many CPUs. */
const LIMIT = { bytes: 128 * MIB, cpus: 64 };

interface Extent {
  readonly bytes: number;
  readonly alignment: number;
}

function scalar(bytes: number): Extent {
  return { bytes, alignment: bytes };
}

function inOrder(members: readonly Extent[]): Extent {
  const roundUp = (bytes: number, to: number): number => Math.ceil(bytes / to) * to;
  const end = members.reduce((offset, each) => roundUp(offset, each.alignment) + each.bytes, 0);
  const alignment = Math.max(1, ...members.map((each) => each.alignment));
  return { bytes: roundUp(end, alignment), alignment };
}

/** The members that a field becomes. A local list points at its structs, where any other holds them. */
function membersOf(layout: Layout, type: TypeLayout, isLocal = false): Extent[] {
  if (type.kind === "boolean") return [scalar(1)];
  if (type.kind === "integer") return [scalar(bytesOfInteger(type.cType as IntegerType))];
  if (type.kind === "enum") return [scalar(ENUM)];
  if (type.kind === "struct") return [scalar(POINTER)];
  if (type.kind === "span") return [scalar(POINTER), scalar(COUNT)];
  const [item] =
    type.item.kind === "struct" && !isLocal
      ? [structExtent(layout, type.item.name)]
      : membersOf(layout, type.item);
  return [{ ...item, bytes: item.bytes * type.max }, scalar(COUNT)];
}

function structExtent(layout: Layout, name: string): Extent {
  return inOrder(fieldsOf(layout, name).flatMap(({ type }) => membersOf(layout, type)));
}

/** A field or a local list, and what it adds to one of the figures. */
interface Share {
  readonly place: Place;
  readonly figure: keyof Footprint;
  readonly bytes: number;
}

function sharesOf(layout: Layout): Share[] {
  const share = (figure: Share["figure"], copies: number, isLocal = false) => {
    return ({ place, type }: Pick<FieldLayout, "place" | "type">): Share => {
      return { place, figure, bytes: copies * membersOf(layout, type, isLocal)[0].bytes };
    };
  };
  return [
    ...layout.localLists.map(share("once", 1, true)),
    ...["Interval", "Decision"].flatMap((name) => fieldsOf(layout, name)).map(share("once", 1)),
    ...fieldsOf(layout, "State").map(share("perNode", 1)),
    ...fieldsOf(layout, "Runqueue").map(share("perCpu", 1)),
    ...fieldsOf(layout, "Task").map(share("perCpu", TASKS_PER_CPU)),
  ];
}

export function footprintOf(layout: Layout): Footprint {
  const size = (name: string): number => structExtent(layout, name).bytes;
  const scratch = inOrder(layout.localLists.flatMap(({ type }) => membersOf(layout, type, true)));
  // The status file has its own copy of the intensive list.
  const intensive = fieldOf(layout, "State", "intensive");
  const memory = memoryOf(layout);
  // A step has the last one's memories beside its own.
  const perTask = size("Task") + GLUE_PER_TASK + (memory ? 2 * (size(memory.name) + GLUE_PER_MEMORY) : 0);
  return {
    once: size("Params") + size("Interval") + size("Decision") + scratch.bytes,
    perNode: size("State") + (intensive ? membersOf(layout, intensive.type)[0].bytes : 0),
    perCpu: size("Runqueue") + TASKS_PER_CPU * perTask,
  };
}

function sizeText(bytes: number): string {
  return bytes < MIB
    ? `${Math.ceil(bytes / KIB)} KiB`
    : `${(Math.ceil((10 * bytes) / MIB) / 10).toFixed(1)} MiB`;
}

export function describeFootprint({ once, perNode, perCpu }: Footprint): string {
  return (
    `While MLB is on, the kernel allocates ${sizeText(once)} for this model, ` +
    `${sizeText(perNode)} more for each node, and ${sizeText(perCpu)} more for each CPU.`
  );
}

/** `directory` is the model's. The error names the list that takes most. */
export function refuseIfTooLarge(layout: Layout, directory: string): void {
  const footprint = footprintOf(layout);
  const total = footprint.once + footprint.perNode + LIMIT.cpus * footprint.perCpu;
  if (total <= LIMIT.bytes) return;
  const weight = ({ figure, bytes }: Share): number => (figure === "perCpu" ? LIMIT.cpus * bytes : bytes);
  const largest = sharesOf(layout).reduce((one, other) => (weight(other) > weight(one) ? other : one));
  const { file, line, column } = largest.place;
  throw new InputError(
    `${printable(resolve(directory, file))}:${line}:${column}: on a machine of one node and ${LIMIT.cpus} CPUs, the ` +
      `kernel would allocate ${sizeText(total)} for this model, and the limit is ${LIMIT.bytes / MIB} MiB. ` +
      `This list takes ${sizeText(weight(largest))}; give it a smaller capacity.`,
  );
}
