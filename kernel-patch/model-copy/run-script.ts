import { posix } from "node:path";
import { compileFunction } from "node:vm";
import type { Watch } from "../../model/balancer/watch.js";
import type { Script } from "../translator/layout.js";

/** Loads a translation's JavaScript, and returns what one of its files exports. */
export function runScript({ modules, watch: watchName }: Script, watch: Watch, file = "index.ts"): object {
  const loaded = new Map<string, object>();
  const load = (name: string): object => {
    const exports = loaded.get(name) ?? {};
    if (loaded.has(name)) return exports;
    loaded.set(name, exports);
    const require = (specifier: string): object =>
      load(posix.join(posix.dirname(name), specifier.replace(/\.[jt]s$/, "")));
    compileFunction(modules[name], ["exports", "require", watchName], { filename: `${name}.ts` })(
      exports,
      require,
      watch,
    );
    return exports;
  };
  return load(file.replace(/\.ts$/, ""));
}
