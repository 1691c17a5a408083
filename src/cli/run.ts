import type { Readable, Writable } from 'node:stream';
import { version } from '../../package.json';
import { InputError, type Threads } from '../engine/index';
import { Arguments, isCommand } from './arguments';
import { RUN } from './commands';
import { Outputs } from './files';
import { COMMANDS, helpFor } from './flags';
import { Session } from './session';
import { Terminal } from './terminal';

export interface Shell {
  stdin: Readable;
  stdout: Writable;
  stderr: Writable;
  threads?: Threads;
  /** Takes what must be done if the process is stopped, each time that there is more to undo. */
  onInterrupt(cleanUp: () => void): void;
}

const EXIT = { done: 0, fault: 1, badInput: 2 };

/** A reader such as `head` has seen all that it wants. The files that are finished are still wanted. */
function ignoreClosedPipe(error: NodeJS.ErrnoException | undefined): void {
  if (error?.code !== 'EPIPE') throw error;
}

async function dispatch(
  [first, ...rest]: readonly string[],
  shell: Shell,
  terminal: Terminal,
): Promise<void> {
  const print = (text: string): Promise<void> =>
    new Outputs([], shell.stdin, shell.stdout).open('-')(text).catch(ignoreClosedPipe);
  if (first === '--version' || first === '-v') return print(`${version}\n`);
  if (first === 'help' || [first, ...rest].some((word) => word === '--help' || word === '-h')) {
    return print(helpFor([first, ...rest].find(isCommand)));
  }
  if (!isCommand(first)) {
    const problem = first === undefined ? 'A command is needed' : `"${first}" is not a command`;
    throw new InputError(
      `${problem}. Choose from ${Object.keys(COMMANDS).join(', ')}, or see "lacuna --help".`,
    );
  }
  const args = new Arguments(first, rest);
  terminal.quiet = args.has('quiet');
  const inputs = [
    ...args.files,
    ...args.all('holdout'),
    ...args.all('model'),
    ...args.all('graph'),
    ...args.all('descriptions'),
    ...args.all('schema'),
  ];
  if (inputs.filter((path) => path === '-').length > 1)
    throw new InputError('Only one file can be standard input.');
  const outputs: Outputs = new Outputs(inputs, shell.stdin, shell.stdout, () => shell.onInterrupt(discard));
  const discard = (): void => outputs.discard();
  try {
    await RUN[first](new Session(args, terminal, outputs, shell.stdin, shell.threads)).catch(
      ignoreClosedPipe,
    );
    outputs.commit();
  } finally {
    outputs.discard();
  }
}

/** Runs one command line, and returns its exit code. */
export async function run(words: readonly string[], shell: Shell): Promise<number> {
  // A result is worth having though nobody reads the messages. Writers to standard output hear of its errors.
  for (const stream of [shell.stderr, shell.stdout]) stream.on('error', () => {});
  const terminal = new Terminal(shell.stderr);
  try {
    await dispatch(words, shell, terminal);
    terminal.clear();
    return EXIT.done;
  } catch (error) {
    if (error instanceof InputError) {
      terminal.print(`Error: ${error.message}`);
      return EXIT.badInput;
    }
    terminal.print('Error: Lacuna failed, which is a fault of its own and not of the table.');
    shell.stderr.write(`${error instanceof Error ? error.stack : String(error)}\n`);
    return EXIT.fault;
  }
}
