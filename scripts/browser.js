// Finds a Chromium for the tests, installing one if need be, and lends its software GPU to Node.
import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const SOFTWARE_DRIVER = 'vk_swiftshader_icd.json';

const onPath = () =>
  NAMES.flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name))).find(
    existsSync,
  );

/** LACUNA_CHROMIUM, else one on PATH, else Playwright's if it is installed. */
export async function findBrowser() {
  const found = process.env.LACUNA_CHROMIUM || onPath();
  if (found) return found;
  const { chromium } = await import('@playwright/test');
  return [chromium.executablePath()].find(existsSync);
}

export async function ensureBrowser() {
  const sudo = process.getuid?.() === 0 ? '' : 'sudo ';
  const installers = [
    `npx playwright install ${sudo ? '' : '--with-deps '}--no-shell chromium`,
    `${sudo}apt-get update && ${sudo}apt-get install --yes chromium`,
  ];
  for (;;) {
    const browser = await findBrowser();
    if (browser) return browser;
    const installer = installers.shift();
    if (!installer)
      throw new Error('No Chromium could be installed. Set LACUNA_CHROMIUM to the path of one.');
    spawnSync(installer, { shell: true, stdio: 'inherit', timeout: 300_000 });
  }
}

/** On Linux, lets processes started after this call use WebGPU without a GPU. A real one still comes first. */
export async function lendSoftwareGpu() {
  const browser = process.platform === 'linux' && (await findBrowser());
  if (!browser) return;
  const beside = dirname(realpathSync(browser));
  const folder = [beside, join(beside, '../lib/chromium')].find((place) =>
    existsSync(join(place, SOFTWARE_DRIVER)),
  );
  if (!folder) return;
  process.env.VK_ADD_DRIVER_FILES = join(folder, SOFTWARE_DRIVER);
  process.env.LD_LIBRARY_PATH = [process.env.LD_LIBRARY_PATH, folder].filter(Boolean).join(delimiter);
}

/** For Vitest's `globalSetup`. */
export const setup = lendSoftwareGpu;
