import { PassThrough } from 'node:stream';
import { expect, it } from 'vitest';
import { Terminal } from './terminal';

const losses = [
  { step: 50, training: 2, validation: 3 },
  { step: 100, training: 0.41234, validation: 0.5 },
];
const EVENT = { stage: 'Training', fraction: 0.25, training: { steps: 400, losses, guesses: [] } };

function shown(screen: { isTTY: boolean; columns?: number }, quiet = false): string {
  const stream = Object.assign(new PassThrough(), screen);
  const terminal = Object.assign(new Terminal(stream), { quiet });
  terminal.onProgress(EVENT);
  terminal.warn('odd\x1b[2Jcell');
  return String(stream.read());
}

it('shows the latest loss, and rubs it out before a message', () => {
  expect(shown({ isTTY: true })).toBe(
    '\rTraining: 25%, step 100, loss 0.412, validation 0.500\x1b[K\r\x1b[KWarning: odd [2Jcell\n',
  );
});

it('keeps the status within a narrow terminal', () => {
  expect(shown({ isTTY: true, columns: 14 })).toContain('\rTraining: 25%\x1b[K');
});

it('keeps passing progress out of a log, and out of a quiet run', () => {
  expect(shown({ isTTY: false })).toBe('Warning: odd [2Jcell\n');
  expect(shown({ isTTY: true }, true)).toBe('Warning: odd [2Jcell\n');
});
