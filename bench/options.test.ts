import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { parseCpuList } from './cores';
import { parseOptions, SUITES } from './options';

const parse = (line: string) => parseOptions(line.split(' '), 'home');

test('a folder alone runs every suite with every peer', () => {
  expect(parse('tables')).toMatchObject({
    folder: resolve('home/tables'),
    suites: SUITES,
    comparison: { methods: ['auto'], peers: null, patterns: ['mcar'], rate: 0.3, seeds: [0], flags: [] },
  });
});

test('lists take commas or repeats, and settings reach Lacuna whole', () => {
  const options = parse(
    'tables impute --tables a,b --tables c --peers none --effort fast --set k=1,2 --seed 0,2',
  );
  expect(options).toMatchObject({
    suites: ['impute'],
    tables: ['a', 'b', 'c'],
    comparison: { peers: [], seeds: [0, 2], flags: ['--effort', 'fast', '--set', 'k=1,2'] },
  });
});

test('suites that make their own data need no folder', () => {
  expect(parse('kernels reading').folder).toBeNull();
});

test.each([
  ['impute', 'Name a folder'],
  ['tables imput', '"imput" is not a suite'],
  ['tables --rate 30', '--rate must lie between 0 and 1'],
  ['tables --limit 5', '--limit must be a whole number from 20'],
  ['tables --cores 0', '--cores must be a whole number from 1'],
  ['tables --reuse', '--reuse reads the file of --save'],
  ['tables --seed x', '--seed must be a whole number'],
])('%s is refused', (line, message) => {
  expect(() => parse(line)).toThrow(message);
});

test('CPU lists mix ranges and single cores', () => {
  expect(parseCpuList('0-2,8,10-11')).toEqual([0, 1, 2, 8, 10, 11]);
});
