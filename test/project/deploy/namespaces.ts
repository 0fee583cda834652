/** Test hosts: network namespaces with no route to anything but each other. Needs root. */
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { pathOf } from '../../support/index.js';
import { temporaryFolder } from './support.js';

export const REMOTE_SHELL = pathOf('test/project/deploy/remote-shell.sh');

export function ip(...args: string[]): string {
  return execFileSync('ip', args, { encoding: 'utf8' });
}

export function processesOn(host: string): number[] {
  return ip('netns', 'pids', host).split('\n').filter(Boolean).map(Number);
}

/** Empties the /proc entries of the hosts' processes for `observer`, as if they were elsewhere. */
export function hideProcesses(hosts: string[], observer: number): void {
  for (const pid of hosts.flatMap(processesOn)) {
    const mount = ['mount', '-t', 'tmpfs', 'tmpfs', `/proc/${pid}`];
    execFileSync('nsenter', ['--target', String(observer), '--mount', ...mount]);
  }
}

/** Declares hosts for the current file: `name` gives each one's address. */
export function useHosts(addresses: Record<string, string>) {
  const hostsFile = join(temporaryFolder(), 'hosts');
  const made: string[] = [];

  beforeAll(() => {
    if (process.getuid?.() !== 0) throw new Error('Network namespaces need root.');
    const lines = Object.entries(addresses).map(([host, address]) => `${address} ${host}\n`);
    writeFileSync(hostsFile, `127.0.0.1 localhost\n${lines.join('')}`);
    for (const host of Object.keys(addresses)) {
      ip('netns', 'add', host);
      made.push(host);
      ip('-n', host, 'link', 'set', 'lo', 'up');
    }
  });

  afterAll(() => {
    for (const host of made) {
      for (const pid of processesOn(host)) {
        try {
          process.kill(pid, 'SIGKILL');
        } catch {
          // It went with its parent.
        }
      }
      ip('netns', 'delete', host);
    }
  });

  /** The command that runs `command` on `host`. */
  return (host: string, command: string[]): string[] => [
    ...['env', `TEST_HOSTS=${hostsFile}`, pathOf('test/project/deploy/enter-host.sh'), host],
    ...command,
  ];
}
