import fc from "fast-check";
import { expect, test } from "vitest";
import { decode } from "../../../../verify/differential/wire/decoder.js";
import { compileEncoder } from "../../../../verify/differential/wire/encoder.js";
import { Words } from "../../../../verify/differential/wire/words.js";

const member = (name, shape) => ({ name, cName: name, shape });
const integer = (wide, signed) => ({ kind: "integer", wide, signed, cType: "" });
const item = [
  member("flag", { kind: "boolean" }),
  member("choice", { kind: "enum", values: ["one", 'a "quoted" \\ one'] }),
  member("u32", integer(false, false)),
  member("s32", integer(false, true)),
  member("s64", integer(true, true)),
  member("u64s", { kind: "list", max: 9, item: integer(true, false) }),
];
const members = [
  member("items", { kind: "span", max: 999, item: { kind: "record", cName: "", members: item } }),
];
const encode = compileEncoder(members);

test("what is encoded decodes to itself, and not a word sooner", () => {
  const value = fc.record({
    flag: fc.boolean(),
    choice: fc.constantFrom(...item[1].shape.values),
    u32: fc.integer({ min: 0, max: 2 ** 32 - 1 }),
    s32: fc.integer(),
    s64: fc.maxSafeInteger(),
    u64s: fc.array(fc.maxSafeNat(), { maxLength: 9 }),
  });
  const roundTrip = fc.property(fc.array(value, { maxLength: 150, size: "max" }), (items) => {
    const words = new Words();
    encode(words, { items });
    expect(decode(members, words.view())).toEqual({ value: { items }, length: words.length });
    expect(decode(members, words.view(0, words.length - 1))).toBeUndefined();
  });
  fc.assert(roundTrip, { numRuns: 20 });
});
