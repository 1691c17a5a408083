import { defineConfig } from '@playwright/test';
import { findBrowser } from './scripts/browser.js';

const port = Number(process.env.LACUNA_PORT ?? 4179);

export default defineConfig({
  testDir: 'e2e',
  workers: 2,
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  // Generous, since a software adapter on a busy machine is slow. Speed is measured in bench/.
  timeout: 240_000,
  expect: { timeout: 60_000 },
  use: {
    baseURL: `http://127.0.0.1:${port}/`,
    viewport: { width: 1366, height: 800 },
    // A moving progress bar costs a whole core where there is no GPU to draw it.
    contextOptions: { reducedMotion: 'reduce' },
    // Only the test of offline use needs every file stored.
    serviceWorkers: 'block',
    actionTimeout: 60_000,
    launchOptions: { executablePath: await findBrowser(), args: ['--disable-gpu'] },
  },
  webServer: {
    command: `node scripts/build.js app && npx vite preview --host 127.0.0.1 --port ${port} --strictPort`,
    url: `http://127.0.0.1:${port}/`,
    timeout: 300_000,
  },
});
