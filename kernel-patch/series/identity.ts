import { run } from "../../host/run.js";
import { InputError } from "../../model/basics/errors.js";
import { shown } from "../../model/basics/safe-text.js";

export interface Identity {
  readonly name: string;
  readonly email: string;
}

/** A mail header has no room for these, and they could start a new one. */
export function checkIdentity(identity: Identity): Identity {
  if (!/^[^\p{Cc}<>]+$/u.test(identity.name)) {
    throw new InputError(`--signoff: the name ${shown(identity.name)} cannot stand in a patch`);
  }
  if (!/^[^\p{Cc}\s<>]+$/u.test(identity.email)) {
    throw new InputError(`--signoff: the address ${shown(identity.email)} cannot stand in a patch`);
  }
  return identity;
}

/** Who git would sign off as in this folder. It is never guessed from the host's name. */
export async function gitIdentity(directory: string): Promise<Identity> {
  const { stdout } = await run("git", ["-c", "user.useConfigOnly=true", "var", "GIT_COMMITTER_IDENT"], {
    cwd: directory,
  });
  const [, name, email] = /^(.+) <(.+)> \d+ \S+$/s.exec(stdout.trim()) ?? [];
  if (name === undefined) {
    throw new InputError("--signoff: git has no identity here; set user.name and user.email with git config");
  }
  return checkIdentity({ name, email });
}
