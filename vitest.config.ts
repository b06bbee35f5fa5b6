import { defineConfig } from "vitest/config";

const MINUTE = 60_000;
const ARM64_TESTS = "test/**/arm64.live.test.ts";

// A test's file name says what it needs: *.system.test.ts a guest, a kernel tree, perf or a
// browser; *.live.test.ts a kernel build or the machine to itself; any other only Node and a C compiler.
export default defineConfig({
  test: {
    setupFiles: ["test/support/seed.ts"],
    // The default leaves a core to the runner, which is half of a small machine.
    maxWorkers: "100%",
    projects: [
      {
        extends: true,
        test: {
          name: "fast",
          include: ["test/**/*.test.ts"],
          exclude: ["test/**/*.system.test.ts", "test/**/*.live.test.ts"],
          isolate: false,
          testTimeout: 2 * MINUTE,
          hookTimeout: 2 * MINUTE,
        },
      },
      {
        extends: true,
        test: {
          name: "system",
          include: ["test/**/*.system.test.ts"],
          globalSetup: ["test/support/unpack-trees.ts"],
          testTimeout: 10 * MINUTE,
          hookTimeout: 10 * MINUTE,
        },
      },
      {
        extends: true,
        test: {
          name: "scenarios",
          include: ["test/{verify,run}/**/*.live.test.ts"],
          exclude: [ARM64_TESTS],
          // The files share their built kernels.
          isolate: false,
          testTimeout: 30 * MINUTE,
          hookTimeout: 30 * MINUTE,
        },
      },
      { extends: true, test: { name: "arm64", include: [ARM64_TESTS], testTimeout: 30 * MINUTE } },
      {
        extends: true,
        test: {
          name: "matrix",
          include: ["test/kernel-patch/**/*.live.test.ts"],
          testTimeout: 30 * MINUTE,
        },
      },
    ],
  },
});
