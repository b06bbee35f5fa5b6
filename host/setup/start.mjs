// npm start: from a fresh clone to a series on disk and a verdict from a real kernel module.
import { prepare, runOrExit } from "./prepare.mjs";

const MLB = [process.execPath, "dist/cli/main.js"];

await prepare("start");

console.error("\nGenerating the series for Debian's linux-source-6.1");
runOrExit([...MLB, "generate", "--kernel", "/usr/src/linux-source-6.1.tar.xz", "--out", "out/patches"]);

console.error("\nReplaying the shipped traces through the model and a kernel module");
runOrExit([...MLB, "verify"]);
