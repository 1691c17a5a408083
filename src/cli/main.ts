#!/usr/bin/env node
import { constants } from 'node:os';
import { parentPort } from 'node:worker_threads';
import { run } from './run';
import { serveThread, threadsFrom } from './threads';

const { stdin, stdout, stderr } = process;

const exitBy = (signal: NodeJS.Signals): never => process.exit(128 + constants.signals[signal]);

/** A handler must wait for the job's next pause. So it is set only once there is something to clean up. */
function handleSignals(): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const)
    process.off(signal, exitBy).on(signal, exitBy);
}

// A long job starts this same file in further threads.
if (parentPort) serveThread(parentPort);
else {
  // A container's first process ignores the signals that it does not handle.
  if (process.pid === 1) handleSignals();
  process.exitCode = await run(process.argv.slice(2), {
    stdin,
    stdout,
    stderr,
    threads: threadsFrom(new URL(import.meta.url)),
    onInterrupt(cleanUp) {
      process.off('exit', cleanUp).on('exit', cleanUp);
      handleSignals();
    },
  });
}
