// Serves the built app to this computer alone. Tables never reach the server: the page does all the work.
import { once } from 'node:events';
import { createReadStream, existsSync, statSync } from 'node:fs';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { InputError } from '../engine/index';
import { findAsset, packageRoot, resolveModule } from '../library/assets';
import type { Session } from './session';

const LOOPBACK = '127.0.0.1';
const USUAL_PORT = 4173;

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.json': 'application/json',
  '.webmanifest': 'application/manifest+json',
  '.wasm': 'application/wasm',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
};

const HEADERS = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-cache',
};

/** No part of such a path can be `..`, or a hidden file. */
const PLAIN_PATH = /^(\/[\w-][\w.-]*)+$/;

/** The package leaves out of the app what it holds anyway: the models, and 41 MB of ONNX Runtime. */
function locate(app: string, path: string): string | undefined {
  if (!PLAIN_PATH.test(path)) return undefined;
  if (existsSync(join(app, path))) return join(app, path);
  if (path.startsWith('/models/')) return findAsset(path);
  const runtime = /^\/assets\/(ort-wasm-simd-threaded(?:\.asyncify)?)-[\w-]+\.wasm$/.exec(path);
  return runtime ? resolveModule(`onnxruntime-web/${runtime[1]}.wasm`) : undefined;
}

async function answer(app: string, request: IncomingMessage, response: ServerResponse): Promise<unknown> {
  const { method, url = '/', headers } = request;
  // Another site can point its own name at this address, and would then count as the page's origin.
  if (!/^(localhost|127\.0\.0\.1)(:\d+)?$/i.test(headers.host ?? '')) return response.writeHead(403).end();
  if (method !== 'GET' && method !== 'HEAD') return response.writeHead(405, { Allow: 'GET, HEAD' }).end();
  const file = locate(app, url.split('?')[0].replace(/^\/$/, '/index.html'));
  const stats = file && statSync(file);
  if (!file || !stats || !stats.isFile()) return response.writeHead(404).end();
  response.writeHead(200, {
    ...HEADERS,
    'Content-Type': TYPES[extname(file)] ?? 'application/octet-stream',
    'Content-Length': stats.size,
  });
  return method === 'HEAD' ? response.end() : pipeline(createReadStream(file), response);
}

export async function serve(app: string, port: number): Promise<Server> {
  if (port > 65_535) throw new InputError(`--port goes up to 65535, not to ${port}.`);
  if (!existsSync(join(app, 'index.html'))) {
    throw new InputError('The app is not built. In a checkout, "npm start" builds and serves it.');
  }
  const server = createServer((request, response) => {
    answer(app, request, response).catch(() => response.destroy());
  });
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === 'EADDRINUSE' ? 'another program has it' : message;
    throw new InputError(`Cannot listen on port ${port}: ${cause}. Choose another with --port.`);
  }
  return server;
}

export async function serveCommand({ args, outputs }: Session): Promise<void> {
  const server = await serve(join(packageRoot(), 'dist'), args.whole('port', 0) ?? USUAL_PORT);
  const { port } = server.address() as AddressInfo;
  await outputs.open('-')(`Lacuna is at http://${LOOPBACK}:${port}/ until you press Ctrl+C.\n`);
  await once(server, 'close');
}
