import { importBuilt } from "../support/built.js";

const { shippedCore } = await importBuilt("model/balancer/shipped-core.js");
const { fromCoreDecision } = await importBuilt("model/records/core-conversion.js");
const { fuzzSource } = await importBuilt("verify/differential/fuzz/source.js");
const { caseOf, headerOf, traceIntervalOf } = await importBuilt("verify/differential/shrink/case.js");
const { TraceWriter } = await importBuilt("formats/trace/write.js");

/** Larger intervals would swell the package. */
const MAX_TASKS_AND_CPUS = 200;

/** Writes the intervals of a campaign that killed mutants, each with its state and the model's decision. */
export function writeCorpus(path: string, fuzz: object, killers: ReadonlySet<number>) {
  const writer = new TraceWriter(path);
  for (const block of fuzzSource(fuzz).trials()) {
    for (const trial of block) {
      const { params, state, interval, decision, origin } = trial;
      const example = killers.has(origin.position) && caseOf([trial], shippedCore.schema);
      shippedCore.balance(params, state, interval, decision);
      if (!example || example.intervals[0].tasks.length + interval.queues.length > MAX_TASKS_AND_CPUS)
        continue;
      writer.header({
        ...headerOf(example),
        note: "A fuzzed interval that tells a mutant of the C from the model",
      });
      writer.interval({
        ...traceIntervalOf(example.intervals[0]),
        decision: fromCoreDecision(trial, shippedCore.schema),
      });
    }
  }
  writer.commit();
}
