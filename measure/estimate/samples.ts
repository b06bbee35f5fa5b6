// A burst's records, as `templates/run/events.c` asks perf for them.

/** In the order of a sample. */
export const REGISTERS = "RAX RBX RCX RDX RSI RDI RBP RSP RIP R8 R9 R10 R11 R12 R13 R14 R15".split(" ");

export interface Sample {
  /** In its burst, from 0. */
  readonly position: number;
  /** Of the thread's own running. */
  readonly timeNs: number;
  /** Signed. Only values too large to be addresses are rounded. */
  readonly registers: readonly number[];
}

const PERF_RECORD_SAMPLE = 9;
const PERF_SAMPLE_REGS_ABI_64 = 2;
/** In words of 8 bytes: a header, the clock's reading, the ABI and the registers. */
const [CLOCK, ABI, FIRST_REGISTER] = [1, 2, 3];
const SAMPLE_BYTES = 8 * (FIRST_REGISTER + REGISTERS.length);

export function parseSamples(records: Buffer): Sample[] {
  const view = new DataView(records.buffer, records.byteOffset, records.length);
  const samples: Sample[] = [];
  for (let at = 0; at + SAMPLE_BYTES <= records.length; at += Math.max(view.getUint16(at + 6, true), 8)) {
    const word = (index: number): number =>
      view.getInt32(at + 8 * index + 4, true) * 2 ** 32 + view.getUint32(at + 8 * index, true);
    if (view.getUint32(at, true) !== PERF_RECORD_SAMPLE || word(ABI) !== PERF_SAMPLE_REGS_ABI_64) continue;
    samples.push({
      position: samples.length,
      timeNs: word(CLOCK),
      registers: REGISTERS.map((_, index) => word(FIRST_REGISTER + index)),
    });
  }
  return samples;
}
