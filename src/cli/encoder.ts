// Downloads the sentence encoder. It is the only code of the command that uses the network.
import { createHash } from 'node:crypto';
import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

export interface HubModel {
  repository: string;
  /** The checksums hold the model still, so that a seed gives the same result next year. */
  files: { name: string; source: string; bytes: number; sha256: string }[];
}

export const ENCODER: HubModel = {
  repository: 'Xenova/all-MiniLM-L6-v2',
  files: [
    {
      name: 'tokenizer_config.json',
      source: 'tokenizer_config.json',
      bytes: 366,
      sha256: '9261e7d79b44c8195c1cada2b453e55b00aeb81e907a6664974b4d7776172ab3',
    },
    {
      name: 'tokenizer.json',
      source: 'tokenizer.json',
      bytes: 711_661,
      sha256: 'da0e79933b9ed51798a3ae27893d3c5fa4a201126cef75586296df9b4d2c62a0',
    },
    {
      name: 'model.onnx',
      source: 'onnx/model_quantized.onnx',
      bytes: 22_972_370,
      sha256: 'afdb6f1a0e45b715d0bb9b11772f032c399babd23bfc31fed1c170afc848bdb1',
    },
  ],
};

export class DownloadError extends Error {}

const checksum = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('hex');

/** Gives up after a silence, not after a total time, since a slow line is no fault. */
async function download(url: string, most: number, onBytes: (received: number) => void): Promise<Buffer> {
  const seconds = Number(process.env.HF_HUB_DOWNLOAD_TIMEOUT) || 20;
  const stalled = new AbortController();
  const timer = setTimeout(() => stalled.abort(new Error(`no answer for ${seconds} s`)), 1000 * seconds);
  try {
    const response = await fetch(url, { signal: stalled.signal });
    if (!response.ok || !response.body) throw new Error(`the server answered ${response.status}`);
    const reader = response.body.getReader();
    const chunks: Uint8Array[] = [];
    for (let received = 0; received <= most;) {
      const { value } = await reader.read();
      if (!value) break;
      chunks.push(value);
      onBytes((received += value.length));
      timer.refresh();
    }
    return Buffer.concat(chunks);
  } catch (error) {
    const { message } = ((error as Error).cause ?? error) as Error;
    throw new DownloadError(`Cannot download ${url}: ${message || 'no connection'}.`);
  } finally {
    clearTimeout(timer);
    stalled.abort();
  }
}

/** Fetches the files that `folder` lacks or holds in a damaged state, and says whether there were any. */
export async function fetchModel(
  { repository, files }: HubModel,
  folder: string,
  onFraction: (fraction: number) => void = () => {},
): Promise<boolean> {
  const hub = (process.env.HF_ENDPOINT || 'https://huggingface.co').replace(/\/+$/, '');
  const wanted = [];
  for (const file of files) {
    if ((await readFile(join(folder, file.name)).then(checksum, () => '')) !== file.sha256) wanted.push(file);
  }
  if (wanted.length && /^(1|on|yes|true)$/i.test(process.env.HF_HUB_OFFLINE ?? '')) {
    throw new DownloadError(`Cannot download ${repository}: HF_HUB_OFFLINE is set.`);
  }
  const total = wanted.reduce((sum, { bytes }) => sum + bytes, 0);
  let done = 0;
  for (const { name, source, bytes, sha256 } of wanted) {
    const url = `${hub}/${repository}/resolve/main/${source}`;
    const content = await download(url, bytes, (received) => onFraction((done + received) / total));
    if (checksum(content) !== sha256)
      throw new DownloadError(`${url} is not the file that Lacuna was tested with: its checksum differs.`);
    await mkdir(folder, { recursive: true });
    const draft = join(folder, `.${name}.${process.pid}.tmp`);
    try {
      await writeFile(draft, content);
      await rename(draft, join(folder, name));
    } finally {
      await rm(draft, { force: true });
    }
    done += bytes;
  }
  return wanted.length > 0;
}
