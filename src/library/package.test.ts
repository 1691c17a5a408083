// Packs Lacuna, installs it outside the checkout, and uses it as the manual says.
import { exec, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { type Browser, chromium } from '@playwright/test';
import { build, preview } from 'vite';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { dependencies, peerDependencies, version } from '../../package.json';
import { findBrowser } from '../../scripts/browser.js';
import { exampleCsv, readTable, writeTable } from '../engine/index';
import { commandsIn, examplesIn } from './testing/manual';

const ROOT = join(import.meta.dirname, '../..');
const MANUAL = 'docs/command-line.md';
const TARBALL = `lacuna-tables-${version}.tgz`;

const home = mkdtempSync(join(tmpdir(), 'lacuna-'));
const installed = join(home, 'node_modules/lacuna-tables');
const env = {
  ...process.env,
  PATH: join(home, 'node_modules/.bin') + delimiter + process.env.PATH,
  LACUNA_CACHE: join(home, 'cache'),
};

const read = (name: string) => readFileSync(join(home, name), 'utf8');
const write = (name: string, content: string | Uint8Array) => writeFileSync(join(home, name), content);
const shell = (command: string, cwd = home) =>
  promisify(exec)(`set -o pipefail; ${command}`, { cwd, env, shell: 'bash' }).catch((error) => {
    error.message += error.stdout;
    throw error;
  });

const [HEADER, ...STAYS] = exampleCsv().trimEnd().split('\n');
const stays = (from: number) => [HEADER, ...STAYS.slice(from, from + 60), ''].join('\n');
const rowsOf = async (name: string) => (await readTable(readFileSync(join(home, name)))).rows;

beforeAll(async () => {
  await shell(`npm pack --loglevel warn --pack-destination "${home}"`, ROOT);
  write('package.json', '{ "private": true, "type": "module" }');
  await shell(`npm install --prefer-offline --no-audit --no-fund ./${TARBALL}`);
  write('survey.csv', stays(0));
  write('unseen.csv', stays(60));
  const workbook = [];
  for await (const chunk of writeTable(await readTable(Buffer.from(stays(120))), { format: 'xlsx' }))
    workbook.push(chunk);
  write('patients.xlsx', Buffer.concat(workbook));
}, 600_000);
afterAll(() => rmSync(home, { recursive: true }));

describe('the package', () => {
  it('is small, and names all that it imports', () => {
    expect(statSync(join(home, TARBALL)).size).toBeLessThan(5e6);
    const scripts = readdirSync(join(installed, 'lib'), { recursive: true, encoding: 'utf8' }).filter(
      (name) => name.endsWith('.js'),
    );
    const code = scripts.map((name) => readFileSync(join(installed, 'lib', name), 'utf8')).join('\n');
    const imports = [
      ...code.matchAll(/(?:^import (?:.* from )?|\bimport\()"(?!\.|node:)((?:@[^/]+\/)?[^/"]+)/gm),
    ];
    expect(imports.length).toBeGreaterThan(0);
    for (const [, name] of imports) expect({ ...dependencies, ...peerDependencies }).toHaveProperty([name]);
  });

  it('runs the commands in the manual and the README', async () => {
    expect((await shell('lacuna --version')).stdout).toBe(`${version}\n`);
    const commands = new Set([...commandsIn(MANUAL), ...commandsIn('README.md')]);
    // These two have tests of their own: one never ends, and the other downloads.
    for (const command of commands) if (!/^lacuna (serve|fetch-encoder)/.test(command)) await shell(command);
    expect([await rowsOf('filled.csv'), await rowsOf('twin.csv')]).toEqual([60, 500]);
    expect(await rowsOf('more.jsonl')).toBe(200);
    expect(read('report.html')).toContain('Filled gaps in survey.csv');
  });

  it('exits with 2 on bad input, and names what is not installed', async () => {
    await expect(shell('lacuna impute survey.csv --backend webgpu')).rejects.toMatchObject({
      code: 2,
      stderr: expect.stringContaining('needs the package "webgpu"'),
    });
    await expect(shell('HF_HUB_OFFLINE=1 lacuna fetch-encoder')).rejects.toMatchObject({ code: 2 });
  });

  it("runs the manual's script for Node, and has types that hold it", async () => {
    const [script] = examplesIn(MANUAL, 'js');
    write('script.js', script);
    await shell('rm -f filled.csv && node script.js');
    expect(await rowsOf('filled.csv')).toBe(60);

    write(
      'script.ts',
      `${script}\n// @ts-expect-error A seed is a number.\nawait impute(table, { runtime, seed: 'one' });`,
    );
    const types = `--typeRoots "${ROOT}/node_modules/@types" --types node --lib es2023 --skipDefaultLibCheck`;
    await shell(
      `"${ROOT}/node_modules/.bin/tsc" --noEmit --strict --module nodenext --target es2023 ${types} script.ts`,
    );
  });
});

describe('in a browser', () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: await findBrowser(), args: ['--disable-gpu'] });
  });
  afterAll(() => browser?.close());

  it("runs the manual's script for a bundler", async () => {
    const root = join(home, 'site');
    mkdirSync(root);
    write(
      'site/index.html',
      '<input type="file" /><output></output><script type="module" src="./main.js"></script>',
    );
    write('site/main.js', examplesIn(MANUAL, 'js')[1]);
    const config = { root, configFile: false, logLevel: 'error' } as const;
    await build(config);
    const server = await preview({ ...config, preview: { host: '127.0.0.1', port: 0 } });
    onTestFinished(() => server.close());

    const page = await browser.newPage();
    await page.goto(server.resolvedUrls!.local[0]);
    await page.setInputFiles('input', join(home, 'survey.csv'));
    expect(await page.locator('output:not(:empty)').textContent({ timeout: 120_000 })).toMatch(
      /^Filled [1-9]\d* cells$/,
    );
  });

  it('serves an app that fills a table', async () => {
    const server = spawn('lacuna', ['serve', '--port', '0'], { cwd: home, env });
    onTestFinished(() => void server.kill());
    const [greeting] = await once(server.stdout, 'data');

    const page = await browser.newPage({ serviceWorkers: 'block', reducedMotion: 'reduce' });
    page.setDefaultTimeout(120_000);
    const missing: string[] = [];
    page.on('response', (response) => response.status() >= 400 && missing.push(response.url()));
    await page.goto(/http:\/\/127\.0\.0\.1:\d+\//.exec(String(greeting))![0]);
    await page.setInputFiles('input[type=file]', join(home, 'survey.csv'));
    await page.getByRole('button', { name: 'Fill gaps', exact: true }).click();
    const download = page.waitForEvent('download');
    await page.getByRole('button', { name: 'Download', exact: true }).first().click();
    await (await download).saveAs(join(home, 'served.csv'));
    expect(read('served.csv').length).toBeGreaterThan(read('survey.csv').length);
    expect(missing).toEqual([]);
  });
});
