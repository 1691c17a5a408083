// Where the models lie in Node: in the package, or, once downloaded, in the user's cache.
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';

export const resolveModule = (name: string): string => createRequire(import.meta.url).resolve(name);

/** The checkout, or the installed package. */
export const packageRoot = (): string => dirname(resolveModule('lacuna-tables/package.json'));

/** Downloads stay out of the package, which may be read-only and is replaced by each update. */
export function cacheFolder(): string {
  const { LACUNA_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const usual = join(homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache');
  return LACUNA_CACHE || join(XDG_CACHE_HOME || LOCALAPPDATA || usual, 'lacuna');
}

export const findAsset = (path: string): string | undefined =>
  [join(packageRoot(), 'public', path), join(cacheFolder(), path)].find(existsSync);

export async function readAsset(path: string): Promise<Uint8Array> {
  const file = findAsset(path);
  if (!file)
    throw new Error(`${path} is not installed. "lacuna fetch-encoder" downloads the sentence encoder.`);
  return readFile(file);
}
