/** A command of mlb, or an npm script. */
export type Use =
  | "generate"
  | "generate --check"
  | "verify"
  | "live"
  | "live --arch arm64"
  | "run"
  | "record"
  | "calibrate"
  | "init --upgrade"
  | "start"
  | "test"
  | "test:live";

export interface Requirement {
  readonly name: string;
  readonly debianPackage: string;
  /** How to tell that it is there: a command on PATH, a C header, a file that gcc links, or any file. */
  readonly kind: "command" | "header" | "library" | "file";
  readonly uses: readonly Use[];
}

const EVERY_SCRIPT = ["start", "test", "test:live"] as const;
const TESTS = ["test", "test:live"] as const;
const ARM64_GUEST = ["live --arch arm64", "test:live"] as const;
const KERNEL_BUILD = ["generate --check", "live", ...TESTS] as const;

function needs(
  kind: Requirement["kind"],
  name: string,
  debianPackage: string,
  uses: readonly Use[],
): Requirement {
  return { kind, name, debianPackage, uses };
}

/** Debian's point releases move, so no version is pinned. */
export const REQUIREMENTS: readonly Requirement[] = [
  needs("command", "tar", "tar", ["generate", "live", ...EVERY_SCRIPT]),
  needs("command", "xz", "xz-utils", ["generate", "live", ...EVERY_SCRIPT]),
  needs("command", "git", "git", ["generate", "init --upgrade", ...TESTS]),
  needs("command", "gcc", "gcc", ["generate --check", "verify", "live", "run", "calibrate", ...EVERY_SCRIPT]),
  needs("library", "libc.a", "libc6-dev", ["verify", "live", "run", "calibrate", ...EVERY_SCRIPT]),
  needs("command", "make", "make", ["generate --check", "verify", "live", ...EVERY_SCRIPT]),
  needs("header", "libelf.h", "libelf-dev", ["verify", "live", ...EVERY_SCRIPT]),
  needs("command", "qemu-system-x86_64", "qemu-system-x86", ["verify", "live", ...EVERY_SCRIPT]),
  needs("command", "flex", "flex", KERNEL_BUILD),
  needs("command", "bison", "bison", KERNEL_BUILD),
  needs("command", "bc", "bc", KERNEL_BUILD),
  needs("command", "perl", "perl", KERNEL_BUILD),
  needs("command", "flock", "util-linux", KERNEL_BUILD),
  needs("command", "perf", "linux-perf", ["record", "calibrate", "test"]),
  needs("file", "/usr/src/linux-source-6.1.tar.xz", "linux-source-6.1", EVERY_SCRIPT),
  needs("file", "/usr/src/linux-source-6.12.tar.xz", "linux-source-6.12", TESTS),
  needs("command", "patch", "patch", ["test"]),
  needs("command", "tmux", "tmux", ["test"]),
  needs("command", "chromium", "chromium", ["test"]),
  needs("command", "sparse", "sparse", TESTS),
  needs("command", "clang-19", "clang-19", TESTS),
  needs("command", "ld.lld-19", "lld-19", ["test:live"]),
  needs("command", "llvm-nm-19", "llvm-19", ["test:live"]),
  needs("command", "aarch64-linux-gnu-gcc", "gcc-aarch64-linux-gnu", ARM64_GUEST),
  needs("file", "/usr/aarch64-linux-gnu/lib/libc.a", "libc6-dev-arm64-cross", ARM64_GUEST),
  needs("command", "qemu-system-aarch64", "qemu-system-arm", ARM64_GUEST),
  needs("header", "openssl/bio.h", "libssl-dev", ["test:live"]),
  needs("command", "pahole", "pahole", ["test:live"]),
];
