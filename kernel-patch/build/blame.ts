const OUT_OF_ROOM = /No space left on device|Killed signal|Cannot allocate memory/;

/** `scripts` and `tools` are programs for the host, which fail when it lacks a library. */
const ERROR_IN_THE_TREE = /^(?!\/|scripts\/|tools\/)\S+:\d+:(\d+:)? (fatal )?error: /m;

const TOOL_TROUBLE = [
  /not found$/m,
  /^make(\[\d+\])?: [^*:]+: No such file or directory$/m,
  /is too old|Sorry, this .* is not supported/,
  /unrecognized command.line option/,
  /: (scripts|tools)\/[^\]]*\] Error/,
];

/** Whether a failed build says nothing of the tree's code. `messages` has paths from the top of the tree. */
export function isHostsFault(messages: string): boolean {
  if (OUT_OF_ROOM.test(messages)) return true;
  return !ERROR_IN_THE_TREE.test(messages) && TOOL_TROUBLE.some((sign) => sign.test(messages));
}
