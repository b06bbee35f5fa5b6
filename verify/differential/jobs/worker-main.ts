// The program of a worker. It ends at its first error, and the main process then does its parts.
import { on } from "node:events";
import { modelFrom } from "../../../kernel-patch/model-copy/load.js";
import { InputError, messageOf } from "../../../model/basics/errors.js";
import { buildBackend } from "../backends/build.js";
import { referenceOf } from "../comparison/reference.js";
import { invariantsOf, sourcesOf } from "../sources.js";
import { Job } from "./job.js";
import { type Part, sourceOfPart } from "./ledger.js";
import { setV8Flags } from "./v8-flags.js";
import { type Briefing, MET_BAD_INPUT, type Report } from "./worker.js";

function report(message: Report): void {
  process.send?.(message);
}

async function serve(messages: AsyncIterableIterator<unknown[]>): Promise<void> {
  const [{ options, subject, scratch, model: portable }] = (await messages.next()).value as [Briefing];
  if (options.fuzz !== undefined) setV8Flags();
  const model = modelFrom(portable);
  const sources = await sourcesOf(options, model);
  const invariantsFor = await invariantsOf(options, model);
  const job = new Job(referenceOf(model, subject), await buildBackend(subject, options, scratch));
  // A worker is killed when it is no longer needed, so its files go where the main process clears them.
  process.env.TMPDIR = scratch;
  for await (const [part] of messages) {
    const source = sourceOfPart(sources, part as Part);
    const result = await job.compare(source, invariantsFor(source), (intervals, fraction) =>
      report({ intervals, fraction }),
    );
    report({ result });
  }
}

process.once("disconnect", () => process.exit());
// The main process may have been killed while this one was loading.
if (!process.connected) process.exit();
try {
  await serve(on(process, "message"));
} catch (error) {
  process.stderr.write(messageOf(error));
  process.exit(error instanceof InputError ? MET_BAD_INPUT : 1);
}
