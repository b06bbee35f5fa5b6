import { identifyCpu } from "../../formats/platform/detect.js";
import { GUEST_FILES, isGuest } from "../../host/machine/guest.js";
import { parseCpuList } from "../../model/basics/cpu-list.js";
import type { TrialResult } from "./file.js";
import type { TrialHost } from "./host.js";

/** Nothing here names the host or a user, as /proc/version would. */
export async function describeMachine(host: Pick<TrialHost, "read">): Promise<TrialResult["machine"]> {
  const read = async (path: string): Promise<string> => (await host.read(path).catch(() => "")).trim();
  const signs = await Promise.all(GUEST_FILES.map(read));
  const online = "/sys/devices/system/cpu/online";
  return {
    cpu: identifyCpu(await read("/proc/cpuinfo")).brand,
    cpus: parseCpuList((await host.read(online)).trim(), online).cpus.length,
    kernel: await read("/proc/sys/kernel/osrelease"),
    virtual: isGuest((path) => signs[GUEST_FILES.indexOf(path)]),
  };
}
