import { constants, lstatSync, readdirSync, readlinkSync } from "node:fs";

interface OpenFile {
  readonly descriptor: number;
  readonly target: string;
  readonly isWritable: boolean;
}

/** A shell's redirections end here, and Node has more files of its own before it opens a device. */
const LAST_REDIRECTED = 9;

function openFiles(): OpenFile[] {
  const descriptors = readdirSync("/proc/self/fd").map(Number);
  return descriptors
    .filter((descriptor) => descriptor > 2)
    .flatMap((descriptor) => {
      const path = `/proc/self/fd/${descriptor}`;
      try {
        return {
          descriptor,
          target: readlinkSync(path),
          isWritable: (lstatSync(path).mode & constants.S_IWUSR) !== 0,
        };
      } catch {
        // The listing's own has been closed.
        return [];
      }
    });
}

/**
 * Such as those of `3>log` and of make's job server. Call it before mlb opens any file. Node's own begin
 * with an epoll, and are such anonymous files, pipes of which it has both ends, and devices.
 */
export function inheritedFiles(): number[] {
  const files = openFiles();
  const isAnonymous = ({ target }: OpenFile): boolean => target.startsWith("anon_inode:");
  const firstOwn = Math.min(...files.filter(isAnonymous).map(({ descriptor }) => descriptor));
  const isNodes = (file: OpenFile): boolean => {
    const { descriptor, target, isWritable } = file;
    if (target.startsWith("pipe:"))
      return files.some((end) => end.target === target && end.isWritable !== isWritable);
    return (
      isAnonymous(file) || (descriptor > LAST_REDIRECTED && /^\/dev\/(null|tty|pts|console)/.test(target))
    );
  };
  return files
    .filter((file) => file.descriptor < firstOwn || !isNodes(file))
    .map(({ descriptor }) => descriptor);
}
