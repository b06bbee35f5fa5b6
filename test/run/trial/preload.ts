// For `node --import`: puts a mock in place of the kernel's files, so that a real mlb trial touches
// none. The folder in MOCK_KERNEL shows its parameters, a file each.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import { KERNEL_STREAM } from "../../../measure/kernel-record/record.js";
import { PARAMETERS, STATUS } from "../../../measure/kernel-record/status.js";
import { MockKernel, systemError } from "./mock-kernel.js";

const real = { ...fs };
const kernel = new MockKernel();
const isMocked = (path) => path === STATUS || `${path}`.startsWith(PARAMETERS);
let record = -1;

function show() {
  for (const [name, value] of Object.entries(kernel.params))
    real.writeFileSync(join(process.env.MOCK_KERNEL, name), value);
}

Object.assign(fs, {
  readFileSync: (path, ...rest) => (isMocked(path) ? kernel.read(path) : real.readFileSync(path, ...rest)),
  writeFileSync(path, text, ...rest) {
    if (!isMocked(path)) return real.writeFileSync(path, text, ...rest);
    kernel.write(path, text);
    kernel.step({ wrongBy: Number(process.env.MOCK_WRONG_BY ?? 0) });
    show();
  },
  openSync(path, ...rest) {
    if (path !== KERNEL_STREAM) return real.openSync(path, ...rest);
    record = real.openSync("/dev/null", "r");
    return record;
  },
  readSync(descriptor, buffer, ...rest) {
    if (descriptor !== record) return real.readSync(descriptor, buffer, ...rest);
    const length = buffer.write(kernel.drain(), "latin1");
    if (length === 0) throw systemError("EAGAIN");
    return length;
  },
});
syncBuiltinESMExports();
kernel.write(`${PARAMETERS}/enabled`, process.env.MOCK_ENABLED ?? "N");
show();
