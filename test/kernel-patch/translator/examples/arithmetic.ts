import { example, grid, S32_MAX, S32_MIN, U32, U53 } from "./example.js";

const UNSIGNED = [0, 1, 2 ** 31, U32];
const SIGNED = [S32_MIN, -1, 0, S32_MAX];
const WIDE = [0, 7, U32 + 1, U53];
const ANY = "Int<-9007199254740991, 9007199254740991>";

function of(parameters: string, value: string, ...lists: unknown[][]) {
  return example(`export function f(${parameters}): ${ANY} { return ${value}; }`, ...grid(...lists));
}

export const ARITHMETIC = {
  "a sum that carries beyond 32 bits": of("a: u32, b: u32", "a + b", UNSIGNED, UNSIGNED),
  "a difference of unsigned values that is negative": of("a: u32, b: u32", "a - b", UNSIGNED, UNSIGNED),
  "a small difference of values on both sides of the sign bit": of(
    "a: Int<2147483646, 2147483650>",
    "Math.abs(a - 2147483647) + (a + -2147483647) * 9",
    [S32_MAX - 1, S32_MAX, 2 ** 31, 2 ** 31 + 2],
  ),
  "a product of u16 that overflows C's int": of("a: u16, b: u16", "a * b", [0, 65535], [1, 65535]),
  "a signed value compared with an unsigned one": of("a: s32, b: u32", "a < b ? 1 : 0", SIGNED, UNSIGNED),
  "a choice between signed and unsigned": of("a: s32, b: u53", "b > 7 ? a : b", SIGNED, WIDE),
  "min and max across signs": of("a: s32, b: u32", "Math.min(a, b, 9) + Math.max(a, b)", SIGNED, UNSIGNED),
  "the negation and the size of the lowest s32": of("a: s32", "-a + Math.abs(a) * 3", SIGNED),
  "the distance between wide values": of("a: u53, b: u53", "Math.abs(a - b)", WIDE, WIDE),
  "a constant on the left of a comparison": of("a: s32", "(0 < a ? 1 : 0) + (-1 >= a ? 2 : 0)", SIGNED),
  "32-bit division": of("a: u32, b: Int<1, 4294967295>", "divide(a, b) - (a % b)", UNSIGNED, [1, 7, U32]),
  "64-bit division by a 32-bit value": of("a: u53, b: u32", "b > 0 ? Math.floor(a / b) : 0", WIDE, UNSIGNED),
  "64-bit division and remainder": of("a: u53, b: u53", "b ? divide(a, b) - remainder(a, b) : 0", WIDE, WIDE),
  "mulDiv beyond 64 bits, and saturating": of(
    "a: u53, b: u32, c: Int<1, typeof U53_MAX>",
    "mulDiv(a, b, c)",
    [0, 2 ** 32 + 1, U53 - 2, U53],
    [1, 1000000, U32],
    [1, U32, 2 ** 32 + 15, U53 - 1],
  ),
  "a checked product of wide values": of("a: u53, b: u53", "checked(a * b, U53_MAX)", WIDE, [0, 1, 2 ** 20]),
  "a shift into the sign bit": of("a: u32, n: Int<0, 31>", "a << n", UNSIGNED, [0, 1, 31]),
  "right shifts of both signs": of("a: s32, b: u32", "(a >>> 1) + (b >> 1) + (a >> 31)", SIGNED, UNSIGNED),
  "bit operators cut to 32 signed bits": of(
    "a: u53, b: s32",
    "(a & b) + (a | 1) + (a ^ b) + ~a",
    WIDE,
    SIGNED,
  ),
  "`| 0` and `>>> 0`": of("a: u53, b: s32", "(a | 0) + (b >>> 0)", [...WIDE, 2 ** 31], SIGNED),
  "literals at the edges of C's types": of(
    "a: u8",
    "a - 2147483648 + 0xffffffff + 4_294_967_296 - -1e3",
    [0, 255],
  ),
  "an overflowing shift in code that never runs": example(
    "export function f(a: Int<0, 5>): s32 { return a > 9 ? 4 << (62 % 32) : -a; }",
    [5],
  ),
  "constants that are worked out": example(
    `const KIB = 2 ** 10; const HALF = KIB / 2; const LOW = -(HALF << 1) - 1; const ON = true;
     export function f(a: Int<typeof LOW, typeof KIB>): s32 { return ON && a < HALF ? a - LOW : -LOW; }`,
    ...grid([-1025, 0, 1024]),
  ),
  "compound assignments": example(
    `export function f(a: u8): u53 {
       let x = a; x += 3; x *= 70000; x -= 1; x %= 9999991; x <<= 7; x >>>= 1; x |= 1; x ^= 6; x &= 0xffffff;
         x++;
       return x;
     }`,
    ...grid([0, 1, 255]),
  ),
  "sums that only the number of rounds bounds": example(
    `export function f(xs: Span<u32, 100>): u53 {
       let sum = 0; let pairs: u16 = 0;
       for (const x of xs) { sum += x; for (const y of xs) if (x > y) pairs++; }
       let i = 0;
       while (i < xs.length) { sum += xs[i]; i++; }
       return sum + pairs;
     }`,
    [[]],
    [[U32, U32, 1, 0]],
  ),
  "a sum that passes 32 bits in the round that breaks": example(
    `export function f(): u53 {
       let sum = 0;
       for (let i = 0; i < 4; i++) for (let j = 0; ; j++) { sum += 0x20000000; if (j >= 1) break; }
       return sum;
     }`,
    [],
  ),
};
