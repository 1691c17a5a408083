import type { InferenceSession, Tensor } from 'onnxruntime-web';

export type Ort = typeof import('onnxruntime-web');
export type ReadAsset = (path: string) => Promise<Uint8Array>;

/** ONNX files, each loaded on first use and then kept. */
export class Models {
  private readonly sessions = new Map<string, InferenceSession>();

  constructor(
    private readonly ort: Ort,
    private readonly readAsset: ReadAsset,
    private readonly options: InferenceSession.SessionOptions,
  ) {}

  async run(model: string, inputs: Record<string, Tensor>): Promise<Record<string, Tensor>> {
    let session = this.sessions.get(model);
    if (!session) {
      const options = { logSeverityLevel: 3, ...this.options } as const;
      session = await this.ort.InferenceSession.create(await this.readAsset(model), options);
      this.sessions.set(model, session);
    }
    return session.run(inputs);
  }

  async close(): Promise<void> {
    for (const session of this.sessions.values()) await session.release();
    this.sessions.clear();
  }
}
