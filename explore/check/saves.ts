import { statSync } from "node:fs";
import { join } from "node:path";
import { causeOf } from "../../host/files.js";
import { ORIGIN_FILE } from "../../kernel-patch/model-copy/origin.js";
import { listSources } from "../../kernel-patch/model-copy/sources.js";

/** Some text that changes at each save of a file that mlb reads, and not for an editor's own files. */
export function stateOfSaves(directory: string): string {
  try {
    const stamps = [...listSources(directory), ORIGIN_FILE].map((name) => {
      const stats = statSync(join(directory, name), { throwIfNoEntry: false });
      return [name, stats?.ino, stats?.size, stats?.ctimeMs];
    });
    return JSON.stringify(stamps);
  } catch (error) {
    // The folder may be in the midst of being replaced. If it stays so, the next run says what is wrong.
    return causeOf(error);
  }
}
