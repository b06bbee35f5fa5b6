// The memory operands of the loop that a sample fell in.
import { createRequire } from "node:module";
import type * as Iced from "iced-x86";
import type { AddressSpace } from "./address-space.js";
import { REGISTERS, type Sample } from "./samples.js";

/** The registers are positions in a sample, or -1. */
export interface Operand {
  readonly base: number;
  readonly index: number;
  readonly scale: number;
  readonly displacement: number;
}

/** Code from `start` up to `end`. */
interface Stretch {
  readonly start: number;
  readonly end: number;
  readonly operands: readonly Operand[];
  /** Where its last instruction jumps back to, if it closes a loop. */
  readonly loopStart?: number;
}

/** Enough for an unrolled loop. */
const LOOP_BYTES = 512;
/** An unrolled loop's operands differ by less, and are one stream. */
const UNROLLED_BYTES = 1 << 16;
const KEPT_LOOPS = 64;

let loaded: typeof Iced | undefined;

/** It is slow to load, and a quiet program never needs it. */
function iced(): typeof Iced {
  loaded ??= createRequire(import.meta.url)("iced-x86") as typeof Iced;
  return loaded;
}

export function addressOf({ base, index, scale, displacement }: Operand, { registers }: Sample): number {
  return (base < 0 ? 0 : registers[base]) + (index < 0 ? 0 : registers[index] * scale) + displacement;
}

function operandOf(instruction: Iced.Instruction, kind: Iced.OpKind): Operand | undefined {
  const { Mnemonic, OpKind, Register } = iced();
  if (kind === OpKind.MemorySegRSI || kind === OpKind.MemoryESRDI) {
    const base = REGISTERS.indexOf(kind === OpKind.MemorySegRSI ? "RSI" : "RDI");
    return { base, index: -1, scale: 1, displacement: 0 };
  }
  if (kind !== OpKind.Memory || [Mnemonic.Lea, Mnemonic.Nop].includes(instruction.mnemonic)) return undefined;
  if (instruction.isIpRelMemoryOperand || instruction.isVsib) return undefined;
  return {
    base: REGISTERS.indexOf(Register[instruction.memoryBase]),
    index: REGISTERS.indexOf(Register[instruction.memoryIndex]),
    scale: instruction.memoryIndexScale,
    displacement: Number(BigInt.asIntN(64, instruction.memoryDisplacement)),
  };
}

/** Up to a jump back to `start` or before it, or to the end of the function or the bytes. */
function decode(bytes: Uint8Array, start: number): Stretch {
  const { Decoder, DecoderOptions, FlowControl, Instruction } = iced();
  const [decoder, instruction] = [new Decoder(64, bytes, DecoderOptions.None), new Instruction()];
  const operands: Operand[] = [];
  try {
    decoder.ip = BigInt(start);
    while (decoder.canDecode) {
      decoder.decodeOut(instruction);
      const flow = instruction.flowControl;
      if (flow === FlowControl.Return || flow === FlowControl.Exception) break;
      if (flow === FlowControl.ConditionalBranch || flow === FlowControl.UnconditionalBranch) {
        const loopStart = Number(instruction.nearBranchTarget);
        if (loopStart <= start) return { start, end: start + decoder.position, operands, loopStart };
      }
      for (let position = instruction.opCount - 1; position >= 0; position--) {
        const operand = operandOf(instruction, instruction.opKind(position));
        if (operand !== undefined) operands.push(operand);
      }
    }
    return { start, end: start + decoder.position, operands };
  } finally {
    instruction.free();
    decoder.free();
  }
}

function distinct(operands: readonly Operand[]): Operand[] {
  const keyOf = ({ base, index, scale, displacement }: Operand): string =>
    `${base} ${index} ${scale} ${Math.round(displacement / UNROLLED_BYTES)}`;
  return [...new Map(operands.map((operand) => [keyOf(operand), operand])).values()];
}

/** x86 code can be decoded only forwards, so a loop is found by its closing jump. */
function stretchAt(address: number, space: Pick<AddressSpace, "code">): Stretch {
  const rest = decode(space.code(address, LOOP_BYTES), address);
  const { loopStart = address } = rest;
  const start = address - loopStart > LOOP_BYTES ? address : loopStart;
  const first = start === address ? [] : decode(space.code(start, address - start), start).operands;
  return { start, end: rest.end, operands: distinct([...first, ...rest.operands]) };
}

/** The code that one thread was lately seen in. */
export class Loops {
  #known: Stretch[] = [];

  operandsAt(address: number, space: Pick<AddressSpace, "code">): readonly Operand[] {
    const known = this.#known.find(({ start, end }) => start <= address && address < end);
    if (known !== undefined) return known.operands;
    this.#known = [stretchAt(address, space), ...this.#known.slice(0, KEPT_LOOPS)];
    return this.#known[0].operands;
  }
}
