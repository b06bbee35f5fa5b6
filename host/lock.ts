import { InconclusiveError } from "../model/basics/errors.js";
import { missingTool, start, stop } from "./run.js";

/** Says "busy" if it must wait, then "held", and holds the lock until its input ends. */
const HOLDER = 'exec 9>"$1"; flock -n 9 || { echo busy; flock 9; } || exit; echo held; read -r _';

/** Runs `work` while holding a lock on a file. The lock goes when this process does, however it ends. */
export async function withLock<Result>(
  path: string,
  onWait: () => void,
  work: () => Promise<Result>,
): Promise<Result> {
  const holder = start("sh", ["-c", HOLDER, "sh", path], { stdio: ["pipe", "pipe", "ignore"] });
  try {
    await new Promise<void>((held, failed) => {
      holder.stdout
        ?.setEncoding("utf8")
        .on("data", (text: string) => (text.includes("held") ? held() : onWait()));
      holder.once("error", failed);
      holder.once("exit", (code) =>
        failed(code === 127 ? missingTool("flock") : new InconclusiveError(`${path}: cannot lock it`)),
      );
    });
    return await work();
  } finally {
    await stop(holder);
  }
}
