import { loadModel } from "../../../kernel-patch/model-copy/load.js";
import { runTrial } from "../../../run/trial/trial.js";
import { MockKernel } from "./mock-kernel.js";

/**
 * Starts a trial of two rounds on a mock. `during(kernel, run, signal)` stands for the command,
 * whose runs count from 0, and may give its times.
 */
export function mockTrial({
  kernel = new MockKernel(),
  during = () => kernel.step(),
  host = {},
  ...options
} = {}) {
  const seen = { sides: [], warnings: [], isRecordOpen: false };
  const mock = {
    read: async (path) => kernel.read(path),
    write: async (path, text) => kernel.write(path, text),
    writeOnExit: () => () => {},
    openRecord: async () => Object.assign(seen, { isRecordOpen: true }),
    drainRecord: async () => kernel.drain(),
    closeRecord: async () => Object.assign(seen, { isRecordOpen: false }),
    async runCommand(signal) {
      const run = seen.sides.push(kernel.isOn ? "on" : "off") - 1;
      return { wallSeconds: 100, cpuSeconds: 200, ...(await during(kernel, run, signal)) };
    },
    ...host,
  };
  const onWarning = (message) => seen.warnings.push(message);
  const result = loadModel().then((model) =>
    runTrial(mock, { model, rounds: 2, seed: 1, onWarning, ...options }),
  );
  return { result, kernel, seen };
}
