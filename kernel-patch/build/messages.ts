// What a build printed, cut down to what its reader needs.

const MAKE_ECHO = /^make(\[\d+\])?: .*(Error \d+|not remade because of errors\.)$\n?/gm;
const INCLUDE_CHAIN = /^(In file included| +) from .*\n/gm;
const SIGN_OFF = /^cc1: .* being treated as errors$\n?/gm;

/** A fault in a header is reported once for each file that includes it. */
function withoutRepeats(messages: string): string {
  const reports = new Map<string, string>();
  for (const report of messages.split(/^(?=In file included from )/m)) {
    const finding = report.replace(INCLUDE_CHAIN, "").trim();
    if (!reports.has(finding)) reports.set(finding, report);
  }
  return [...reports.values()].join("");
}

/** make's own lines only repeat that something failed, unless nothing else is said. */
export function compilerMessages(output: string): string {
  return withoutRepeats(output.replace(MAKE_ECHO, "").replace(SIGN_OFF, "")).trim() || output.trim();
}
