import react from '@vitejs/plugin-react';
import { defineConfig } from 'vitest/config';
import { assemblyScript } from './scripts/assemblyscript.ts';

// Cross-origin isolation keeps the page, and so the table, out of any other site's process.
// The app also works without it.
const headers = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

export default defineConfig({
  base: './',
  cacheDir: '.cache/vite',
  plugins: [react(), assemblyScript()],
  // Plotly is one large chunk, and is loaded on first use.
  build: { chunkSizeWarningLimit: 2000 },
  worker: { format: 'es', plugins: () => [assemblyScript()] },
  server: { headers },
  preview: { headers },
  test: {
    include: ['{src,bench,training}/**/*.test.{ts,tsx}'],
    globalSetup: 'scripts/browser.js',
    // Vitest would leave one core idle, which on two cores doubles the wait.
    maxWorkers: '100%',
    testTimeout: 240_000,
    hookTimeout: 120_000,
    // Style sheets are otherwise blanked in tests, and the report inlines its own.
    css: { include: [/\?raw$/] },
  },
});
