#!/usr/bin/env node
import { constants } from 'node:os';
import { run } from './run';

const { stdin, stdout, stderr } = process;

process.exitCode = await run(process.argv.slice(2), {
  stdin,
  stdout,
  stderr,
  onInterrupt(cleanUp) {
    process.on('exit', cleanUp);
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
      process.on(signal, () => process.exit(128 + constants.signals[signal]));
    }
  },
});
