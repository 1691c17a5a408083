// `npx playwright test -c e2e/screenshot.config.ts` retakes docs/screenshot.png from the production build.
import { defineConfig } from '@playwright/test';
import tests from '../playwright.config';

export default defineConfig({
  ...tests,
  testDir: '.',
  testMatch: 'screenshot.ts',
  outputDir: '../test-results',
  use: { ...tests.use, viewport: { width: 1408, height: 860 }, deviceScaleFactor: 1.5 },
  webServer: [tests.webServer ?? []].flat().map((server) => ({ ...server, cwd: '..' })),
});
