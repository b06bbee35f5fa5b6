// npm start: from a fresh clone to a series on disk and a verdict from a real kernel module.
import { prepare, runOrExit, verdictOrExit } from "./prepare.mjs";

const MLB = [process.execPath, "dist/cli/main.js"];

await prepare("start");

console.error("\nGenerating the series for Debian's linux-source-6.1");
runOrExit([...MLB, "generate", "--kernel", "/usr/src/linux-source-6.1.tar.xz", "--out", "out/patches"]);

console.error("\nReplaying the shipped traces through the model and a kernel module");
console.log(verdictOrExit([...MLB, "verify"]));

console.log(`
mlb translated its TypeScript model to C, and wrote it to out/patches as a series for Linux 6.1.
Loaded as a kernel module in QEMU, that C decided just as the model does on every shipped trace.

Next, run npm link to put mlb on your path, and try:
  mlb compare                   # simulate what the policy gains against the stock scheduler
  mlb run -- ./job              # place a program's threads with it, on the kernel that you have
  mlb init mine --policy blank  # start a policy of your own; docs/tutorial.md goes on from there`);
