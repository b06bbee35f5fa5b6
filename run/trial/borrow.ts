import { fileError } from "../../host/files.js";
import { PARAMETERS } from "../../measure/kernel-record/status.js";
import { InconclusiveError, InputError } from "../../model/basics/errors.js";
import { EVENT_PARAMS, type KernelParams } from "../settings.js";
import { codeOf, type TrialHost, type Write } from "./host.js";
import { readParam, readParams, readStatus, switchMlb } from "./kernel.js";

function writeOf(name: string, value: string): Write {
  return [`${PARAMETERS}/${name}`, `${value}\n`];
}

/** An event that is written counts as given, and is then used on any CPU. This takes that back. */
const BUILT_IN = "built-in";

/** What to write to put these parameters back as they are. */
async function restorersOf(
  host: TrialHost,
  names: readonly string[],
  onWarning: (message: string) => void,
): Promise<KernelParams> {
  const [values, status] = [await readParams(host, names), await readStatus(host)];
  const missing = names.find((name) => !Object.hasOwn(values, name));
  if (missing !== undefined)
    throw new InputError(`--param ${missing}: the running kernel has no such parameter`);
  const events = names.filter((name) => EVENT_PARAMS.includes(name));
  for (const name of events.filter((each) => status[each] === undefined)) {
    onWarning(
      `this kernel's patch cannot take back a given ${name}, so until a reboot it will not check that event ` +
        "against the CPU's model; mlb generate --update mends that",
    );
  }
  const builtIn = events.filter((name) => status[name] === BUILT_IN).map((name) => [name, BUILT_IN]);
  return { ...values, ...Object.fromEntries(builtIn) };
}

/**
 * Runs `work` with MLB off and `settings` in place, and then puts back what was there, however it
 * ends. No other parameter is written.
 */
export async function withParams<Result>(
  host: TrialHost,
  settings: KernelParams,
  onWarning: (message: string) => void,
  work: () => Promise<Result>,
): Promise<Result> {
  const before = await restorersOf(host, Object.keys(settings), onWarning);
  const wasOn = (await readParam(host, "enabled")) === "Y";

  const changed: Write[] = [];
  // An event can be written only while MLB is off.
  const undoing = (): Write[] => [
    writeOf("enabled", "N"),
    ...changed,
    ...(wasOn ? [writeOf("enabled", "Y")] : []),
  ];
  const withdraw = host.writeOnExit(undoing);
  await switchMlb(host, false).catch((error) => {
    withdraw();
    throw new InconclusiveError(fileError(`${PARAMETERS}/enabled`, "write", error).message);
  });
  try {
    for (const [name, value] of Object.entries(settings)) {
      await host.write(...writeOf(name, value)).catch((error) => {
        throw codeOf(error) === "EINVAL"
          ? new InputError(`--param ${name}: the kernel refuses ${value}`)
          : error;
      });
      changed.push(writeOf(name, before[name]));
    }
    return await work();
  } finally {
    for (const [path, text] of undoing()) {
      await host
        .write(path, text)
        .catch((error) => onWarning(`${fileError(path, "restore", error).message}; it was ${text.trim()}`));
    }
    withdraw();
  }
}
