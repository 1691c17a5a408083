// Runs a TypeScript entry point in Node: `node scripts/run.js ENTRY [ARGUMENTS]`.
// The entry is bundled once, and again only after one of its sources has changed.
import './install.js';
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const root = join(import.meta.dirname, '..');
const entry = resolve(root, process.argv.splice(2, 1)[0]);
// Two folders below the root, like src/cli, so that paths relative to import.meta.url still hold.
const folder = join(root, '.cache', relative(root, entry).replace(/\W+/g, '-'));
const manifest = join(folder, 'sources.json');

function isFresh() {
  try {
    const built = statSync(manifest).mtimeMs;
    return JSON.parse(readFileSync(manifest, 'utf8')).every((path) => statSync(path).mtimeMs < built);
  } catch {
    return false;
  }
}

async function bundle() {
  const { build } = await import('vite');
  const { output } = await build({
    root,
    logLevel: 'error',
    publicDir: false,
    build: {
      ssr: entry,
      outDir: folder,
      target: 'node20',
      rolldownOptions: { output: { entryFileNames: 'main.js', chunkFileNames: '[name]-[hash].js' } },
    },
  });
  const sources = output
    .flatMap((chunk) => chunk.moduleIds ?? [])
    .filter((id) => !id.startsWith('\0'))
    .map((id) => id.split('?')[0]);
  mkdirSync(folder, { recursive: true });
  writeFileSync(manifest, JSON.stringify([entry, ...sources]));
}

if (!isFresh()) await bundle();
await import(pathToFileURL(join(folder, 'main.js')).href);
