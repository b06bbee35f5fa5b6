import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";

function childrenCpuSeconds() {
  const fields = readFileSync("/proc/self/stat", "utf8")
    .replace(/^.*\) /, "")
    .split(" ");
  return (Number(fields[13]) + Number(fields[14])) / 100;
}

/** Of a process and its descendants. */
function residentMb(pid: number | string) {
  try {
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").split(" ").filter(Boolean);
    const own = Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1]) / 1000;
    return children.reduce((sum, child) => sum + residentMb(child), own);
  } catch {
    return 0;
  }
}

/** Runs Node to a successful end. The CPU time includes all that it started. */
export async function timeNode(...args: string[]) {
  const [start, cpuBefore] = [performance.now(), childrenCpuSeconds()];
  const child = spawn(process.execPath, args);
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"])
    child[name].on("data", (chunk) => {
      output[name] += chunk;
    });
  const samples: number[] = [];
  const sampler = setInterval(() => samples.push(residentMb(child.pid)), 100);
  const [code] = await once(child, "close");
  clearInterval(sampler);
  if (code !== 0) throw new Error(`node ${args.join(" ")} failed:\n${output.stdout}${output.stderr}`);
  const [seconds, cpuSeconds] = [(performance.now() - start) / 1000, childrenCpuSeconds() - cpuBefore];
  return { seconds, cpuSeconds, peakMb: Math.round(Math.max(0, ...samples)) };
}
