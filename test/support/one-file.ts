// Policies of one file, each of which leaves out other parts of the interface.
import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { packageFile } from "../../host/package-files.js";
import { scratchFile } from "./scratch.js";

export const folderOf = (text: string) => dirname(scratchFile("index.ts", text));

/** Distributed Intensity, with types of its own. */
export const firstTry = () =>
  folderOf(readFileSync(packageFile("test/fixtures/policies/distributed-intensity.ts.txt"), "utf8"));

const IMPORTS =
  'import { canMove, type Decision, type Interval, type Move, moveTask, swapTasks, type u32 } from "./policy.js";\n';

export const policy = (body: string, rest = "", head = "// Test policy. It is for tests.\n") =>
  folderOf(
    `${head}${IMPORTS}${rest}\nexport function balance(interval: Interval, decision: Decision): void {\n${body}\n}\n`,
  );

export const forTasks = (code: string) =>
  `for (const queue of interval.queues) for (const task of queue.tasks) { ${code} }`;

/** It has a memory of each task and no veto. It records how many steps the oldest task has been seen in. */
export const remembering = () =>
  policy(
    forTasks(
      "if (task.memory.seen < 1000) task.memory.seen++; decision.oldest = Math.max(decision.oldest, task.memory.seen);",
    ),
    `export interface TaskMemory { seen: u32 }
declare module "./policy.js" {
  interface Task { readonly memory: TaskMemory }
  interface Decision {
    /** The most steps that a task has been in. @record @status */
    oldest: u32;
  }
}`,
  );
