import { expect, test } from "vitest";
import { judgeEstimates } from "../../../measure/controls/estimate.js";
import { REGISTERS } from "../../../measure/estimate/samples.js";
import { estimateGbps } from "../../../measure/estimate/streams.js";
import { Random } from "../../../model/simulator/random.js";

const [CODE, ONE, OTHER] = [0x401000, 2 ** 40, 2 ** 41];
const [MIB, PERIOD_NS] = [1 << 20, 200_000];
/** What a stream of 10 GB/s passes between two samples. */
const STEP = 10 * PERIOD_NS;

const LOOPS = {
  // add qword [rax], 3; add rax, 8; cmp rax, rdx; jne
  update: "48830003 4883c008 4839d0 75f3",
  // mov rcx, [rsi+rax*8]; mov [rdi+rax*8], rcx; inc rax; jne
  indexed: "488b0cc6 48890cc7 48ffc0 75f3",
  // rep movsb; ret
  copy: "f3a4 c3",
  // lea rcx, [rax+8]; add rax, 8; jne
  counting: "488d4808 4883c008 75f6",
};

function estimate(
  loop: string,
  registersAt: (sample: number) => object,
  holds = (address) => address >= ONE,
) {
  const code = Buffer.from(loop.replaceAll(" ", ""), "hex");
  const samples = Array.from({ length: 100 }, (_, position) => {
    const values = { RIP: CODE, ...registersAt(position) };
    return { position, timeNs: position * PERIOD_NS, registers: REGISTERS.map((name) => values[name] ?? 0) };
  });
  const space = { code: (address, length) => code.subarray(address - CODE, address - CODE + length), holds };
  return estimateGbps(samples, space, 32 * MIB);
}

test.each([
  ["a pointer, read and written", "update", (at) => ({ RAX: ONE + at * STEP }), 10],
  ["the same going down", "update", (at) => ({ RAX: OTHER - at * STEP }), 10],
  ["the same, sampled after its load", "update", (at) => ({ RIP: CODE + 4, RAX: ONE + at * STEP }), 10],
  ["two arrays with one index", "indexed", (at) => ({ RSI: ONE, RDI: OTHER, RAX: (at * STEP) / 8 }), 20],
  ["two operands in one array", "indexed", (at) => ({ RSI: ONE, RDI: ONE + 64, RAX: (at * STEP) / 8 }), 10],
  ["a string instruction", "copy", (at) => ({ RSI: ONE + at * STEP, RDI: OTHER + at * STEP }), 20],
  [
    "a register that serves two purposes",
    "update",
    (at) => (at % 2 ? { RIP: CODE + 4, RAX: at % 7 } : { RAX: ONE + at * STEP }),
    10,
  ],
])("%s", (_, loop, registersAt, gbps) => {
  const found = estimate(LOOPS[loop], registersAt);
  expect(found).toBeGreaterThan(0.94 * gbps);
  expect(found).toBeLessThan(1.001 * gbps);
});

test.each([
  ["a loop that fits the cache", "update", (at) => ({ RAX: ONE + ((at * STEP) % (24 * MIB)) })],
  ["a counter that is no address", "counting", (at) => ({ RAX: ONE + at * STEP })],
  ["a value outside every mapping", "update", (at) => ({ RAX: at * STEP })],
  ["a pointer that skips pages", "update", (at) => ({ RAX: ONE + at * STEP * 64 })],
])("%s is no traffic", (_, loop, registersAt) => {
  expect(estimate(LOOPS[loop], registersAt)).toBe(0);
});

test("random addresses in a large table are no stream", () => {
  const random = new Random(1, 0);
  const bursts = Array.from({ length: 200 }, () => {
    const places = random.shuffled(Array.from({ length: 100 }, (_, index) => index));
    return estimate(LOOPS.update, (at) => ({ RAX: ONE + places[at] * MIB }));
  });
  expect(new Set(bursts)).toEqual(new Set([0]));
});

test("a burst with too few samples gives 0", () => {
  expect(estimateGbps([], { code: () => new Uint8Array(), holds: () => true }, MIB)).toBe(0);
});

test("doctor fails an estimate that misses a stream or invents one, and excuses only the chase", () => {
  const judge = (read, cached) =>
    judgeEstimates([
      { name: "read", trueGbps: 20, estimatedGbps: read },
      { name: "cached", trueGbps: 0, estimatedGbps: cached },
      { name: "chase", trueGbps: 0.5, estimatedGbps: 0 },
    ]);
  expect(judge(15, 0.5)).toMatchObject({ result: "passed", loads: [{}, {}, { verdict: "unseen" }] });
  expect(judge(9, 0)).toMatchObject({ result: "failed", loads: [{ verdict: "too low" }, {}, {}] });
  expect(judge(41, 0)).toMatchObject({ result: "failed", loads: [{ verdict: "too high" }, {}, {}] });
  expect(judge(20, 2)).toMatchObject({ result: "failed", loads: [{}, { verdict: "too high" }, {}] });
});
