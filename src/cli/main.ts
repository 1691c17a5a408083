#!/usr/bin/env node
import { constants } from 'node:os';
import { parentPort } from 'node:worker_threads';
import { run } from './run';
import { serveThread, threadsFrom } from './threads';

const { stdin, stdout, stderr } = process;

// A long job starts this same file in further threads.
if (parentPort) serveThread(parentPort);
else {
  process.exitCode = await run(process.argv.slice(2), {
    stdin,
    stdout,
    stderr,
    threads: threadsFrom(new URL(import.meta.url)),
    onInterrupt(cleanUp) {
      process.on('exit', cleanUp);
      for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
        process.on(signal, () => process.exit(128 + constants.signals[signal]));
      }
    },
  });
}
