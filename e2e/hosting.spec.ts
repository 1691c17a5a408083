// The build is static files, which any host can serve.
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test as base } from '@playwright/test';
import { button, download, fill, unfold, view } from './app';
import { fillAndCheck, openAnimals } from './both-jobs';

const DIST = join(import.meta.dirname, '../dist');
/** Set-up goes on without the encoder where it cannot be downloaded, and the app must then say so. */
const HAS_ENCODER = existsSync(join(import.meta.dirname, '../public/models/minilm/model.onnx'));
const FOLDER = '/tools/lacuna/';
const TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.mjs': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};

/** Serves the build from a sub-path, with no header but the content type, and notes what it is asked for. */
const test = base.extend<{ host: { url: string; served: Map<string, Buffer | undefined>; stop(): void } }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  host: async ({}, run) => {
    const served = new Map<string, Buffer | undefined>();
    const server = createServer(async (request, response) => {
      const path = new URL(request.url!, 'http://host').pathname.replace(/\/$/, '/index.html');
      const file = path.startsWith(FOLDER) ? join(DIST, path.slice(FOLDER.length)) : '';
      const body = await readFile(file).catch(() => undefined);
      served.set(path, body);
      response.writeHead(body ? 200 : 404, {
        'Content-Type': TYPES[extname(path)] ?? 'application/octet-stream',
      });
      response.end(body);
    }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const stop = () => server.close().closeAllConnections();
    await run({ url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${FOLDER}`, served, stop });
    stop();
  },
});

test.describe(() => {
  test.use({ serviceWorkers: 'allow' });

  test('one visit to a sub-path without headers, and it can be installed and works with the host gone', async ({
    page,
    context,
    host,
  }) => {
    await page.goto(host.url);
    await expect(page.getByText('Works offline')).toBeVisible();
    expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
    expect([...host.served].filter(([, body]) => !body)).toEqual([]);
    expect([...host.served.keys()].filter((path) => /minilm|asyncify/.test(path))).toEqual([]);
    const devtools = await context.newCDPSession(page);
    const { installabilityErrors } = await devtools.send('Page.getInstallabilityErrors');
    // A test's window is always a private one.
    expect(installabilityErrors.filter(({ errorId }) => errorId !== 'in-incognito')).toEqual([]);

    // The sentence encoder is too large to fetch on the chance that it is needed, so it is kept from its first use on.
    async function fillWithEncoder() {
      await openAnimals(page);
      await (await unfold(page, 'Settings')).getByLabel('Effort').selectOption('fast');
      await fill(page, 'cacti');
      await expect(view(page).getByText('ran as CMAE')).toHaveCount(HAS_ENCODER ? 0 : 1);
      await download(page);
    }
    await fillWithEncoder();

    host.stop();
    await devtools.send('Network.clearBrowserCache');
    const stored = () =>
      page.evaluate(async () => {
        const files = await Promise.all(
          (await caches.keys()).map(async (name) => (await caches.open(name)).keys()),
        );
        const databases = await indexedDB.databases();
        return [
          files.flat().length,
          databases.length,
          localStorage.length,
          sessionStorage.length,
          document.cookie,
        ];
      });
    const before = await stored();
    await page.reload();
    await fillWithEncoder();
    await fillAndCheck(page, 'context');
    await view(page).getByLabel('Format').selectOption('parquet');
    expect((await download(page)).text).toMatch(/^PAR1/);
    expect(await stored()).toEqual(before);
  });
});

test('the first screen loads under 200 KB of compressed script, and none of the engine', async ({
  page,
  host,
}) => {
  await page.goto(host.url, { waitUntil: 'networkidle' });
  await expect(button(page, 'Try an example')).toBeVisible();
  const script = Buffer.concat(
    [...host.served].filter(([path]) => /\.m?js$/.test(path)).map(([, body]) => body!),
  );
  expect(gzipSync(script).length).toBeLessThan(200_000);
  expect(script.includes('Try an example')).toBe(true);
  // Words that only the engine holds: a method's title, and a word of the reader's.
  for (const word of ['TabSDS', 'Finding the types']) expect(script.includes(word)).toBe(false);
});

test('neither the page nor the worker is allowed to reach another origin', async ({ page, host }) => {
  await page.goto('./');
  await openAnimals(page);
  const attempt = (url: string) =>
    fetch(url, { mode: 'no-cors' }).then(
      () => 'sent',
      () => 'refused',
    );
  for (const place of [page, page.workers()[0]]) {
    expect(await place.evaluate(attempt, page.url())).toBe('sent');
    expect(await place.evaluate(attempt, host.url)).toBe('refused');
  }
  expect([...host.served.keys()]).toEqual([]);
});
