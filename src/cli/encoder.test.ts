import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, beforeEach, expect, it, vi } from 'vitest';
import { fetchModel } from './encoder';

const sha256 = createHash('sha256').update('weights').digest('hex');
const modelAt = (source: string) => ({
  repository: 'a/b',
  files: [{ name: 'model.onnx', source, bytes: 7, sha256 }],
});

const hub = createServer(({ url }, response) => {
  const name = url!.replace('/a/b/resolve/main/', '');
  if (name === 'absent') response.writeHead(404).end();
  else if (name !== 'silent') response.end(name);
});
let folder: string;

beforeAll(() => once(hub.listen(0, '127.0.0.1'), 'listening'));
afterAll(() => hub.close().closeAllConnections());
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'lacuna-'));
  vi.stubEnv('HF_ENDPOINT', `http://127.0.0.1:${(hub.address() as AddressInfo).port}/`);
  vi.stubEnv('HF_HUB_OFFLINE', '');
});
afterEach(() => {
  vi.unstubAllEnvs();
  rmSync(folder, { recursive: true });
});

it('downloads a file once, and again if it is damaged', async () => {
  const fetch = () => fetchModel(modelAt('weights'), folder);
  expect([await fetch(), await fetch()]).toEqual([true, false]);
  writeFileSync(join(folder, 'model.onnx'), 'weigh');
  expect(await fetch()).toBe(true);
  expect(readFileSync(join(folder, 'model.onnx'), 'utf8')).toBe('weights');
});

it.each([
  ['other', {}, /checksum differs/],
  ['absent', {}, /answered 404/],
  ['silent', { HF_HUB_DOWNLOAD_TIMEOUT: '0.05' }, /no answer/],
  ['weights', { HF_HUB_OFFLINE: '1' }, /HF_HUB_OFFLINE/],
])('keeps nothing of a failed download: %s %j', async (source, environment, message) => {
  for (const [name, value] of Object.entries<string>(environment)) vi.stubEnv(name, value);
  await expect(fetchModel(modelAt(source), folder)).rejects.toThrow(message);
  expect(readdirSync(folder)).toEqual([]);
});
