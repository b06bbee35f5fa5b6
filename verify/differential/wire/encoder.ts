// Compiled to straight-line JavaScript, since this runs for every field of every task.
import type { Member, Shape } from "./shapes.js";
import type { Words } from "./words.js";

export type Encoder = (into: Words, value: object) => void;

function memberStatements(members: readonly Member[], owner: string, depth: number): string {
  return members
    .map(({ name, shape }) => statements(shape, `${owner}[${JSON.stringify(name)}]`, depth))
    .join("\n");
}

function statements(shape: Shape, value: string, depth: number): string {
  switch (shape.kind) {
    case "boolean":
      return `words[at++] = ${value} === true ? 1 : 0;`;
    case "integer":
      if (!shape.wide) return `words[at++] = ${value};`;
      return `words[at++] = ${value}; words[at++] = Math.floor(${value} / 2 ** 32);`;
    case "enum": {
      const tests = shape.values.map((name, index) => `${value} === ${JSON.stringify(name)} ? ${index} : `);
      return `words[at++] = ${tests.join("")}0;`;
    }
    case "record":
      return memberStatements(shape.members, value, depth);
    default: {
      const [items, index, item] = ["items", "index", "item"].map((name) => `${name}${depth}`);
      return `{
        const ${items} = ${value};
        words[at++] = ${items}.length;
        for (let ${index} = 0; ${index} < ${items}.length; ${index}++) {
          const ${item} = ${items}[${index}];
          ${statements(shape.item, item, depth + 1)}
        }
      }`;
    }
  }
}

/** Appends the members of a value, after the word `prefix` if there is one. */
export function compileEncoder(members: readonly Member[], prefix?: number): Encoder {
  // A typed array ignores a write past its end, so one check at the end does for all.
  const body = `
    for (;;) {
      const words = into.array;
      let at = into.length;
      ${prefix === undefined ? "" : `words[at++] = ${prefix};`}
      ${memberStatements(members, "value", 0)}
      if (at <= words.length) {
        into.length = at;
        return;
      }
      into.reserve(at);
    }`;
  return new Function("into", "value", body) as Encoder;
}
