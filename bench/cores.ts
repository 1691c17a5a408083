// Gives every side of a comparison the same cores.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

/** The members of a Linux CPU list such as "0-2,8". */
export function parseCpuList(list: string): number[] {
  return list.split(',').flatMap((range) => {
    const [first, last = first] = range.split('-').map(Number);
    return Array.from({ length: last - first + 1 }, (_, offset) => first + offset);
  });
}

/** Confines this process, and so all that it starts, to `count` of the cores that it may use. */
export function confineToCores(count: number): void {
  if (process.platform !== 'linux') throw new Error('--cores works on Linux only.');
  const status = readFileSync('/proc/self/status', 'utf8');
  const allowed = parseCpuList(/^Cpus_allowed_list:\s*(\S+)/m.exec(status)?.[1] ?? '0');
  if (count > allowed.length) throw new Error(`--cores is ${count}, but there are only ${allowed.length}.`);
  const cores = allowed.slice(0, count).join();
  const result = spawnSync('taskset', ['--cpu-list', '--pid', cores, String(process.pid)]);
  if (result.status !== 0) {
    throw new Error(`--cores needs taskset, which failed: ${result.error?.message ?? result.stderr}`);
  }
}
