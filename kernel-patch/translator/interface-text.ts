/** A copy from before the interface may have a policy.ts of its own. mlb's is known by its first sentence. */
export function isInterfaceText(text: string, shipped: string): boolean {
  return text.includes(shipped.slice(0, shipped.indexOf(".")));
}
