// mlb run on Debian's stock kernel, in an emulated guest with 8 CPUs and two caches.
import { expect, test } from "vitest";
import { mlb } from "../support/cli.js";
import { scratchFile } from "../support/scratch.js";
import { inStockGuest } from "../support/stock-guest.js";
import { LOAD_SOURCE, parseTrace } from "./support.js";

// The traffic is assumed, since emulated memory has none to speak of.
const SCRIPT = `
cat >/tmp/job <<'END'
for cpu in 0 1 2 3; do taskset -c $cpu load hungry spin 600 & hungry="$hungry $!"; done
for cpu in 4 5 6 7; do taskset -c $cpu load quiet spin 600 & quiet="$quiet $!"; done
crowd() { cat $(for pid in $hungry; do echo /proc/$pid/stat; done) | awk '$39 < 4 { n++ } END { print n + 0 }'; }
sleep 3
echo "first cache: $(crowd)"
for pid in $hungry $quiet; do taskset -pc 0-7 $pid >/dev/null; done
for look in $(seq 20); do sleep 4; [ $(crowd) = 2 ] && sleep 2 && [ $(crowd) = 2 ] && break; done
echo "first cache: $(crowd)"
for pid in $hungry $quiet; do grep Cpus_allowed_list /proc/$pid/status; done | sort -u
kill $hungry $quiet
END
mlb run --assume hungry=20 --source assume --param interval_ms=1000 --trace trace.jsonl -- sh /tmp/job
su user -c "mlb run -- sh -c 'exit 9'"; echo "exit $?"
`;

test("crowded streams end spread over the caches, and the trace replays identically", async () => {
  const { output, files } = await inStockGuest({
    name: "run",
    cpus: 8,
    caches: 2,
    programs: { load: LOAD_SOURCE },
    script: SCRIPT,
  });
  expect(output).toMatch(/^first cache: 4\nfirst cache: 2\nCpus_allowed_list:\t0-7\nmlb run: /m);
  expect(output).toMatch(/Hungry: hungry \(20.0 GB\/s a thread, assumed\)\.\n.*Moved, in \d+ swap/);
  // Debian keeps perf from ordinary users.
  expect(output).toMatch(/Nothing will move, since .*perf_event_paranoid is 3.*--assume.*\nexit 9/);
  const trace = scratchFile("trace.jsonl", files["trace.jsonl"]);
  const { intervals } = parseTrace(`${files["trace.jsonl"]}`);
  const { stdout } = await mlb("verify", "--backend", "native", "--json", trace);
  expect(JSON.parse(stdout)).toMatchObject({ result: "identical", intervals: intervals.length });
  expect((await mlb("replay", trace)).code).toBe(0);
});
