import { expect, test } from "vitest";
import { vetoesMove } from "../../../model/core/index.js";
import { Mark } from "../../../model/core/paper/types.js";

const leaving = { mark: Mark.Intensive, fromIntensive: true, toIntensive: false, fromTasks: 3, toTasks: 2 };

test.each([
  ["an intensive task that leaves its kind of CPU", {}, true],
  [
    "a non-intensive task that leaves its kind",
    { mark: Mark.NonIntensive, fromIntensive: false, toIntensive: true },
    true,
  ],
  ["an unmarked task", { mark: Mark.Unmarked }, false],
  [
    "an unmarked task on its way to an intensive CPU",
    { mark: Mark.Unmarked, fromIntensive: false, toIntensive: true },
    false,
  ],
  ["a move within a kind", { toIntensive: true }, false],
  ["a task on the wrong kind of CPU", { fromIntensive: false }, false],
  ["a task on its way home", { mark: Mark.NonIntensive }, false],
  ["a pull by an idle CPU", { fromTasks: 1, toTasks: 0 }, false],
  ["a source with two tasks more", { fromTasks: 4 }, false],
])("the veto of %s", (_, change, vetoed) => {
  expect(vetoesMove({ ...leaving, ...change })).toBe(vetoed);
});
