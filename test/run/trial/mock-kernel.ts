// The files of a patched kernel, as far as a trial can tell. The live tests use the real ones.
import { constants } from "node:os";
import { identityOf } from "../../../kernel-patch/model-copy/load.js";
import { PARAMETERS, STATUS } from "../../../measure/kernel-record/status.js";
import { Balancer } from "../../../model/balancer/balancer.js";

export const TASK_NAME = "payroll<b>";

export const DEFAULTS = {
  enabled: "N",
  interval_ms: "4000",
  traffic_event: "4:0x1b7:0x0",
  full_event: "4:0x1b2:0x0",
  inclination_ppm: "770000",
  baseline_ppm: "540000",
  window: "20",
  variant: "repaired",
};

export function systemError(code: string) {
  return Object.assign(new Error(code), { code, errno: -constants.errno[code], syscall: "mock" });
}

export class MockKernel {
  params = { ...DEFAULTS };
  state = "off: not enabled";
  model = identityOf({});
  counts = { steps: 0, swaps_made: 0, vetoes: 0, records_lost: 0 };
  /** Whether each event is the built-in one. An older patch does not say. */
  origins = { traffic_event: "built-in", full_event: "built-in" };
  /** The names of the parameters that were written. */
  written = [];
  /** Other files, by path. */
  files = {
    "/proc/cpuinfo": "model name\t: Mock CPU\nflags\t\t: fpu sse\n",
    "/proc/sys/kernel/osrelease": "6.12.0-mock\n",
    "/sys/devices/system/cpu/online": "0-1\n",
  };
  /** Why MLB cannot start. */
  obstacle;
  #record = "";
  #balancer;
  #needsResume = true;

  get isOn() {
    return this.params.enabled === "Y";
  }

  read(path: string) {
    if (path === STATUS) {
      const status = {
        state: this.state,
        platform: "e5-2690",
        ...this.origins,
        model: this.model,
        ...this.counts,
      };
      return Object.entries(status)
        .map(([name, value]) => (value === undefined ? "" : `${name}: ${value}\n`))
        .join("");
    }
    const text =
      this.files[path] ?? { ...this.params, state: this.state }[path.replace(`${PARAMETERS}/`, "")];
    if (text === undefined) throw systemError("ENOENT");
    return `${text}\n`;
  }

  write(path: string, text: string) {
    const [name, value] = [path.replace(`${PARAMETERS}/`, ""), text.trim()];
    if (name.endsWith("_event") && this.isOn) throw systemError("EBUSY");
    if (name.endsWith("_event") && value.length > 60) throw systemError("EINVAL");
    this.written.push(name);
    if (name in this.origins) this.origins[name] = value === "built-in" ? value : "given";
    if (name !== "enabled") {
      this.params[name] = this.origins[name] === "built-in" ? DEFAULTS[name] : value;
      this.#needsResume = true;
    } else if (/[1Y]/.test(value) && !this.isOn) this.#start();
    else if (/[0N]/.test(value) && this.isOn) this.goOff("switched off");
  }

  goOff(reason: string) {
    this.params.enabled = "N";
    this.state = `off: ${reason}`;
  }

  /** Does nothing while MLB is off. `wrongBy` is added to the average that the model gives. */
  step({ traffic = 4e8, wrongBy = 0, isLost = false } = {}) {
    if (!this.isOn) return;
    this.counts.steps++;
    if (isLost) {
      this.counts.records_lost++;
      this.#needsResume = true;
      return;
    }
    if (this.#needsResume) this.#resume();
    const task = { pid: 7, cpu: 0, runtimeNs: 2e9, traffic };
    const decision = this.#balancer.step({
      durationNs: 4e9,
      cpus: "0-1",
      bufferFull: 0,
      traffic,
      tasks: [task],
    });
    const { levelPpm, predicted, average, intensive, stop, actions } = decision;
    this.#record += [
      `interval node=0 time_ns=${4e9 * this.counts.steps} duration_ns=4000000000 cpus=0-1 buffer_full=0 traffic=${traffic}`,
      `task pid=7 cpu=0 runtime_ns=2000000000 traffic=${traffic} allowed=0-1 comm=${TASK_NAME}`,
      ...actions.map(({ op, cpu }) => `action op=${op} cpu=${cpu}`),
      `decision level_ppm=${levelPpm} predicted=${predicted} average=${average + wrongBy} intensive=${intensive} stop=${stop}\n`,
    ].join("\n");
  }

  drain() {
    const text = this.#record;
    this.#record = "";
    return text;
  }

  #start() {
    if (this.obstacle !== undefined) {
      this.goOff(this.obstacle);
      throw systemError("ENODEV");
    }
    [this.params.enabled, this.state, this.#needsResume] = ["Y", "on", true];
  }

  #resume() {
    const { inclination_ppm, baseline_ppm, window, variant } = this.params;
    const fields = Object.entries({
      lost: this.counts.records_lost,
      inclination_ppm,
      baseline_ppm,
      window,
      variant,
    });
    this.#record += `resume version=1 ${fields.map((field) => field.join("=")).join(" ")}\n`;
    const constants = { inclinationPpm: Number(inclination_ppm), baselinePpm: Number(baseline_ppm) };
    this.#balancer = new Balancer({ ...constants, window: Number(window), variant });
    this.#needsResume = false;
  }
}
