import { InconclusiveError } from "../../model/basics/errors.js";
import type { Counters } from "../choose-counters.js";
import { type ControlRequest, runControls } from "../controls/controls.js";
import type { Judgement } from "../controls/judge.js";
import { describeLevel, findingsOf } from "../controls/report.js";

/** The pointer chase shows that the event counts lines, and another load that they are the wrong ones. */
function countsWrongLines({ loads }: Judgement): boolean {
  const countsLines = loads.some(({ load, verdict }) => load === "chase" && verdict === "ok");
  const missesStreams = loads.some(({ load, verdict }) => load === "read" && verdict === "too low");
  const countsHits = loads.some(({ expected, verdict }) => expected === 0 && verdict === "too high");
  return countsLines && (missesStreams || countsHits);
}

/**
 * Why these events cannot be calibrated, if the loads of known traffic show it. Any other
 * finding is only a warning: the fit takes traffic in any unit, and judges silence itself.
 */
export async function refusalByControls(
  counters: Counters,
  cpu: number,
  request: ControlRequest,
): Promise<string | undefined> {
  const judgement = await runControls(counters, cpu, request).catch((error: unknown) => {
    // The stress test asks less of the machine, and of perf.
    if (!(error instanceof InconclusiveError)) throw error;
    request.tell(`warning: the counters go unchecked: ${error.message}`);
  });
  if (judgement === undefined) return undefined;
  const { level, levelFinding, trafficFindings } = judgement;
  if (countsWrongLines(judgement)) return trafficFindings.join("; ");
  const rises = level.verdict === "rises";
  for (const finding of rises ? trafficFindings : findingsOf(judgement)) request.tell(`warning: ${finding}`);
  return rises ? `${levelFinding}. It is ${describeLevel(level)}` : undefined;
}
