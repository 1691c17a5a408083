import react from '@vitejs/plugin-react';
import { VitePWA } from 'vite-plugin-pwa';
import { defineConfig } from 'vitest/config';
import { assemblyScript } from './scripts/assemblyscript.ts';

// Cross-origin isolation keeps the page, and so the table, out of any other site's process.
// The app also works without it.
const headers = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

/** ONNX Runtime for WebGPU is 27 MB, and many computers never load it. */
const GPU_RUNTIME = '**/*.asyncify-*.wasm';

// A new version waits until every tab of the old one is closed, so no open page loses the files it may yet load.
const offline = VitePWA({
  injectRegister: false,
  manifest: {
    name: 'Lacuna',
    short_name: 'Lacuna',
    description: 'Fill the gaps in a table, or make a synthetic twin of it, on your own computer.',
    theme_color: '#ffffff',
    background_color: '#f6f6f3',
    icons: [192, 512].map((size) => ({
      src: `icon-${size}.png`,
      sizes: `${size}x${size}`,
      type: 'image/png',
    })),
  },
  workbox: {
    globPatterns: ['index.html', 'assets/*', 'models/context/*'],
    globIgnores: [GPU_RUNTIME, '**/*.md'],
    maximumFileSizeToCacheInBytes: 20e6,
    clientsClaim: true,
    navigateFallback: null,
    ignoreURLParametersMatching: [/./],
    // What is large and optional is kept from its first use on.
    runtimeCaching: [
      {
        urlPattern: /\.wasm$/,
        handler: 'CacheFirst',
        options: { cacheName: 'lacuna-gpu-runtime', expiration: { maxEntries: 1 } },
      },
      {
        urlPattern: /\/models\//,
        handler: 'CacheFirst',
        // A host may answer for a missing model with its index page, which must not be kept in the model's place.
        options: {
          cacheName: 'lacuna-models',
          plugins: [
            {
              cacheWillUpdate: async ({ response }) =>
                response.ok && !response.headers.get('Content-Type')?.includes('html') ? response : null,
            },
          ],
        },
      },
    ],
  },
});

export default defineConfig({
  base: './',
  cacheDir: '.cache/vite',
  plugins: [react(), assemblyScript(), offline],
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
