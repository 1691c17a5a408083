import { spawnSync } from 'node:child_process';
import { createReadStream, createWriteStream, linkSync, openSync, readdirSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { PassThrough, Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { expect, it, vi } from 'vitest';
import { draftIn } from './drafts';
import { run } from './run';
import { closedPipe, folder, HIRES, lacuna, path, read } from './testing/shell';

const failing = (code: string) =>
  new Writable({ write: (_, __, done) => done(Object.assign(new Error(code), { code })) });
const impute = (...words: string[]) => ['impute', ...words, '--method', 'mean'];

it('does not overwrite its input under another name, nor the file behind standard input', async () => {
  linkSync(path('hires.csv'), path('other.csv'));
  expect((await lacuna('impute @hires.csv -o @other.csv')).err).toContain('is an input');
  const stdin = createReadStream('', { fd: openSync(path('hires.csv'), 'r') });
  expect(await run(impute('-', '-o', path('hires.csv')), { ...closedPipe(), stdin })).toBe(2);
  stdin.destroy();
  expect(read('hires.csv')).toBe(HIRES);
});

it('does not append to its input through standard output', async () => {
  const stdout = createWriteStream('', { fd: openSync(path('hires.csv'), 'a') });
  expect(await run(impute(path('hires.csv')), { ...closedPipe(), stdout })).toBe(2);
  stdout.destroy();
  expect(read('hires.csv')).toBe(HIRES);
});

it('keeps the result when standard error is closed', async () => {
  const shell = { ...closedPipe(), stderr: failing('EPIPE') };
  expect(await run(impute(path('hires.csv'), '-o', path('new.csv')), shell)).toBe(0);
  expect(read('new.csv').length).toBeGreaterThan(HIRES.length);
});

it('names a full disk behind standard output, and says nothing when the help’s reader has left', async () => {
  const stderr = new PassThrough();
  expect(await run(['methods'], { ...closedPipe(), stdout: failing('ENOSPC'), stderr })).toBe(2);
  expect(await run(['--help'], { ...closedPipe(), stdout: failing('EPIPE'), stderr })).toBe(0);
  expect(await text(stderr.end())).toBe('Error: Cannot write standard output: the disk is full.\n');
});

it('removes the drafts of a killed run, and not those of a running one', async () => {
  const [stale, live] = [spawnSync(process.execPath, ['-v']).pid, process.ppid].map((pid) =>
    draftIn(folder, 0, pid),
  );
  for (const draft of [stale, live]) writeFileSync(draft, 'half');
  await lacuna('impute @hires.csv -o @new.csv --method mean');
  expect(readdirSync(folder).sort()).toEqual([basename(live), 'hires.csv', 'new.csv']);
});

it('leaves a stop to the system until there is a draft to remove', async () => {
  const onInterrupt = vi.fn();
  const shell = { ...closedPipe(), onInterrupt };
  expect(await run(impute(path('hires.csv'), '-o', path('new.csv'), '--columns', 'none'), shell)).toBe(2);
  expect(onInterrupt).not.toHaveBeenCalled();
  expect(await run(impute(path('hires.csv'), '-o', path('new.csv')), shell)).toBe(0);
  expect(onInterrupt).toHaveBeenCalledOnce();
});

it('shortens a message that quotes a huge text', async () => {
  const { err } = await lacuna(`impute @hires.csv --method ${'x'.repeat(100_000)}`);
  expect(err.length).toBeLessThan(2100);
  expect(err).toContain('Choose from');
});

it('takes a name with a comma and a quote, and one column’s markers', async () => {
  const rows = Array.from({ length: 12 }, (_, row) => (row === 0 ? '-1,-1' : `${row},${row % 5}`));
  writeFileSync(path('odd.csv'), ['"a,""b",c', ...rows].join('\n'));
  const { out } = await lacuna('impute @odd.csv --method mean --columns "a,""b" --marker a,"b=-1');
  expect(out.split('\n')[1]).toBe('6,-1');
});
