import { expect, test } from "vitest";
import { compilerMessages } from "../../../kernel-patch/build/messages.js";

const lines = (...parts) => `${parts.join("\n")}\n`;

test("a fault in a header is shown once, and other faults stay", () => {
  const inHeader = "a.h:3:1: error: unknown type name 'thing'";
  const own = "c.c:9:2: error: too few arguments";
  const output = lines(
    ...["In file included from a.c:1:", inHeader, "cc1: some warnings being treated as errors"],
    "make[4]: *** [scripts/Makefile.build:229: a.o] Error 1",
    ...["In file included from b.h:2,", "                 from b.c:5:", inHeader],
    ...["In file included from other.c:1:", "other.h:1:1: error: expected ';'", own],
  );
  expect(compilerMessages(output).split("\n")).toEqual([
    ...["In file included from a.c:1:", inHeader],
    ...["In file included from other.c:1:", "other.h:1:1: error: expected ';'", own],
  ]);
});

test("make's line stays when nothing else is said", () => {
  const echo = "make: *** [Makefile:224: __sub-make] Error 2";
  expect(compilerMessages(lines(echo))).toBe(echo);
});
