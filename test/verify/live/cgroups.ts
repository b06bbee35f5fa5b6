const CGROUPS = "/sys/fs/cgroup";

/** Makes a cgroup with these settings, and moves the processes into it. */
export async function makeCgroup({ agent }, name: string, settings: Record<string, string>, processes) {
  const write = (file, value) => agent.call("write", `${CGROUPS}/${name}/${file}`, value);
  await agent.call("write", `${CGROUPS}/cgroup.subtree_control`, "+cpuset +cpu");
  await agent.call("mkdir", `${CGROUPS}/${name}`);
  for (const [file, value] of Object.entries(settings)) await write(file, value);
  for (const { pid } of processes) await write("cgroup.procs", pid);
  const cpuStat = async () => {
    const text = await agent.call("read", `${CGROUPS}/${name}/cpu.stat`);
    return Object.fromEntries([...text.matchAll(/^(\S+) (\d+)$/gm)].map(([, key, n]) => [key, Number(n)]));
  };
  return { write, cpuStat };
}
