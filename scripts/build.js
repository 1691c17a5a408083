// `node scripts/build.js [app] [library]` builds dist/ and lib/, each only if a source has changed.
import './install.js';
import { createHash } from 'node:crypto';
import {
  chmodSync,
  existsSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');
const FOLDERS = ['src', 'public', 'scripts'];
const FILES = ['index.html', 'vite.config.ts', 'tsconfig.base.json', 'package.json', 'package-lock.json'];

function fingerprint() {
  const within = (folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name));
  const hash = createHash('sha256');
  for (const path of [...FILES, ...FOLDERS.flatMap(within)].sort()) {
    const stats = statSync(join(root, path));
    if (stats.isFile() && !path.includes('.test.')) hash.update(`${path} ${stats.size} ${stats.mtimeMs}\n`);
  }
  return hash.digest('hex');
}

// On a slow machine the bundler would print pages about its own speed.
const checks = { bundlerTimings: false };

async function buildApp() {
  const { build } = await import('vite');
  await build({
    root,
    logLevel: 'warn',
    build: { rolldownOptions: { checks } },
    worker: { rolldownOptions: { checks } },
  });
}

async function buildLibrary(folder) {
  const { build } = await import('vite');
  await build({
    root,
    logLevel: 'warn',
    publicDir: false,
    assetsInclude: ['**/*.onnx'],
    build: {
      ssr: true,
      outDir: folder,
      target: 'node20',
      rolldownOptions: {
        checks,
        input: { cli: 'src/cli/main.ts', node: 'src/library/node.ts', browser: 'src/library/browser.ts' },
        output: { entryFileNames: '[name].js', chunkFileNames: 'chunks/[name]-[hash].js' },
      },
    },
  });
  // The app's plugins write this into every build.
  rmSync(join(folder, 'manifest.webmanifest'), { force: true });
  chmodSync(join(folder, 'cli.js'), 0o755);
  const { generateDtsBundle } = await import('dts-bundle-generator');
  const [types] = generateDtsBundle(
    [
      {
        filePath: join(root, 'src/library/node.ts'),
        output: { noBanner: true, exportReferencedTypes: false },
      },
    ],
    { preferredConfigPath: join(root, 'tsconfig.library.json') },
  );
  writeFileSync(join(folder, 'index.d.ts'), types);
}

const TARGETS = { app: ['dist', buildApp], library: ['lib', buildLibrary] };

export async function build(targets) {
  // Vitest sets "test", under which Vite would bundle React's development build.
  process.env.NODE_ENV = 'production';
  const sources = fingerprint();
  for (const [name, make] of targets.map((target) => TARGETS[target])) {
    // The receipt lies among the output, so that any other build into that folder removes it.
    const receipt = join(root, name, '.sources');
    if (existsSync(receipt) && readFileSync(receipt, 'utf8') === sources) continue;
    console.error(`Building ${name}/`);
    await make(join(root, name));
    writeFileSync(receipt, sources);
  }
}

if (realpathSync(process.argv[1]) === import.meta.filename) await build(process.argv.slice(2));
