/** Tells whether the ranks on this machine outnumber its cores, without communicating. */
import { dirname } from 'node:path';
import { loader } from './addons.js';
import { readText } from './files.js';
import type { Daemon, Launcher } from './launcher.js';
import { readSwitch } from './variables.js';

function quotaOfGroup(folder: string): number {
  const limit =
    readText(`${folder}/cpu.max`) ??
    ['quota', 'period'].map((part) => readText(`${folder}/cpu.cfs_${part}_us`)).join(' ');
  const [quota, period] = limit.trim().split(/\s+/).map(Number);
  // No limit is 'max' in cgroup v2 and -1 in v1.
  return quota > 0 && period > 0 ? quota / period : Infinity;
}

/** The cores' worth of time that the tightest control group round a process allows. */
export function cpuQuota(membership: string, mount = '/sys/fs/cgroup'): number {
  const version1 = /^\d+:(?:[^:]*,)?cpu(?:,[^:]*)?:(\/.*)$/m.exec(membership)?.[1];
  const base = version1 === undefined ? mount : `${mount}/cpu`;
  let group = version1 ?? /^0::(\/.*)$/m.exec(membership)?.[1] ?? '/';
  let quota = quotaOfGroup(base);
  for (; group !== '/'; group = dirname(group)) quota = Math.min(quota, quotaOfGroup(base + group));
  return quota;
}

/**
 * The cores that the ranks on this machine share. A rank's own limits tell nothing, and nor do its
 * parent's: each rank may be bound to a core of its own, under a script or in a container.
 */
function sharedCores(launcher: Launcher, daemon: Daemon | null): number {
  const allocated = (launcher.isSlurm && Number(process.env['SLURM_CPUS_ON_NODE'])) || Infinity;
  if (daemon === null) return Math.min(allocated, loader().countMachineCores());
  const quota = Math.ceil(cpuQuota(readText(`/proc/${daemon.pid}/cgroup`) ?? ''));
  return Math.min(allocated, quota, loader().countCores(daemon.pid) || Infinity);
}

/** Whether a waiting rank should give up its core. */
export function shouldYield(launcher: Launcher | null, daemon: Daemon | null): boolean {
  const forced = readSwitch('NODE_MPI_YIELD');
  if (forced !== null) return forced;
  const ranks = launcher?.localSize ?? 1;
  return launcher !== null && ranks > 1 && ranks > sharedCores(launcher, daemon);
}
