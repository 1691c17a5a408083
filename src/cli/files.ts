// Results are written beside their place and moved there together at the end, so a run that fails or is
// interrupted leaves no partial file and spoils no earlier one.
import {
  closeSync,
  createReadStream,
  createWriteStream,
  existsSync,
  fstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
} from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { checkBytes, InputError } from '../engine/index';
import { draftIn, removeStaleDrafts } from './drafts';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'there is no such file or folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission was denied',
  EPERM: 'permission was denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EBUSY: 'another program has it open',
  ENAMETOOLONG: 'its name is too long',
};

export function explain(error: unknown, verb: 'read' | 'write', path: string): unknown {
  const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''];
  return cause ? new InputError(`Cannot ${verb} ${path}: ${cause}.`) : error;
}

async function readStream(stream: Readable): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    checkBytes((size += chunk.length), 'The file is');
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export async function readInput(path: string, stdin: Readable): Promise<Uint8Array> {
  try {
    if (path === '-') return await readStream(stdin);
    const stats = statSync(path);
    checkBytes(stats.size, 'The file is');
    return await (stats.isFile() ? readFile(path) : readStream(createReadStream(path)));
  } catch (error) {
    throw explain(error, 'read', path);
  }
}

type Content = string | Uint8Array | AsyncIterable<Uint8Array>;
export type Write = (content: Content) => Promise<void>;

const chunksOf = (content: Content): Iterable<string | Uint8Array> | AsyncIterable<Uint8Array> =>
  typeof content === 'string' || content instanceof Uint8Array ? [content] : content;

/** Names differ where case is folded, and standard input has none. */
const identityOf = ({ dev, ino }: { dev: bigint; ino: bigint }): string | undefined =>
  ino ? `${dev}:${ino}` : undefined;

function marksOfInput(path: string, { fd }: Readable & { fd?: number }): (string | undefined)[] {
  if (path === '-') return fd === undefined ? [] : [identityOf(fstatSync(fd, { bigint: true }))];
  return existsSync(path) ? [realpathSync(path), identityOf(statSync(path, { bigint: true }))] : [];
}

export class Outputs {
  /** The draft of each file, by its final place. */
  private readonly drafts = new Map<string, string>();
  /** The drafts that were opened and not yet written in full. */
  private readonly unfinished = new Set<string>();
  /** The real path and the identity of each input. */
  private readonly inputs: string[];
  /** The folders that this run made. */
  private readonly folders: string[] = [];
  private hasStdout = false;

  constructor(
    inputs: readonly string[],
    stdin: Readable,
    private readonly stdout: Writable & { fd?: number },
    /** Called before anything is put on the disk that `discard` would remove. */
    private readonly onDraft?: () => void,
  ) {
    this.inputs = inputs.flatMap((path) => marksOfInput(path, stdin)).filter((mark) => mark !== undefined);
  }

  /** Call it before the work, so that a path that cannot be written is refused at once. */
  open(path: string): Write {
    if (path === '-') {
      if (this.hasStdout)
        throw new InputError('Only one output can be standard output. Name a file for the other.');
      const behind = this.stdout.fd === undefined ? undefined : fstatSync(this.stdout.fd, { bigint: true });
      if (behind?.isFile() && this.inputs.some((mark) => mark === identityOf(behind)))
        throw new InputError(
          'Standard output leads to an input, which would be spoilt. Write to another file.',
        );
      this.hasStdout = true;
      return (content) =>
        this.print(content).catch((error) => Promise.reject(explain(error, 'write', 'standard output')));
    }
    try {
      const { target, mode } = this.reserve(path);
      this.unfinished.add(target);
      return (content) => {
        this.onDraft?.();
        return pipeline(chunksOf(content), createWriteStream(target, { mode })).then(
          () => void this.unfinished.delete(target),
          (error) => Promise.reject(explain(error, 'write', path)),
        );
      };
    } catch (error) {
      throw explain(error, 'write', path);
    }
  }

  /** A new folder goes again if nothing comes to lie in it. */
  makeFolder(path: string): void {
    try {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (stats?.isDirectory()) return;
      if (stats) throw new InputError(`Cannot write into ${path}: it is a file, and not a folder.`);
      if (!existsSync(dirname(path))) this.makeFolder(dirname(path));
      this.onDraft?.();
      mkdirSync(path);
      this.folders.unshift(path);
    } catch (error) {
      throw explain(error, 'write', path);
    }
  }

  commit(): void {
    for (const [place, draft] of this.drafts) {
      if (this.unfinished.has(draft)) continue;
      try {
        renameSync(draft, place);
      } catch (error) {
        throw explain(error, 'write', place);
      }
    }
  }

  discard(): void {
    for (const draft of this.drafts.values()) rmSync(draft, { force: true });
    for (const folder of this.folders.splice(0))
      if (existsSync(folder) && readdirSync(folder).length === 0) rmdirSync(folder);
  }

  /** Waits for each chunk, since a failed write is reported only later. */
  private async print(content: Content): Promise<void> {
    for await (const chunk of chunksOf(content)) {
      await new Promise<void>((done, fail) =>
        this.stdout.write(chunk, (error) => (error ? fail(error) : done())),
      );
    }
  }

  private reserve(path: string): { target: string; mode?: number } {
    const stats = statSync(path, { throwIfNoEntry: false, bigint: true });
    if (stats?.isDirectory() || /(^|[\\/])$/.test(path))
      throw new InputError(`Cannot write ${path}: it is a folder.`);
    // A pipe or a device must be written to, not replaced.
    if (stats && !stats.isFile()) return { target: path };
    const place = stats ? realpathSync(path) : join(realpathSync(dirname(path)), basename(path));
    if (this.inputs.some((mark) => mark === place || (stats && mark === identityOf(stats))))
      throw new InputError(`${path} is an input, and would be lost. Write to another file.`);
    if (this.drafts.has(place)) throw new InputError(`${path} is named for two outputs.`);
    removeStaleDrafts(dirname(place));
    const draft = draftIn(dirname(place), this.drafts.size);
    // Only a trial, so that a run that is killed before it writes leaves nothing.
    closeSync(openSync(draft, 'w'));
    rmSync(draft);
    this.drafts.set(place, draft);
    return { target: draft, mode: stats && Number(stats.mode) };
  }
}
