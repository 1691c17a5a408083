// Buffers and dispatches on one device.

export interface Kernel {
  name: string;
  code: string;
}

const SMALLEST_BUFFER = 256;

export class Launcher {
  private readonly pipelines = new Map<Kernel, GPUComputePipeline>();
  /** Idle buffers by size. Reuse is safe at once, since the queue runs writes and dispatches in order. */
  private readonly idle = new Map<number, GPUBuffer[]>();
  private readonly sizes: GPUBuffer;

  constructor(
    private readonly device: GPUDevice,
    private readonly dispatches: Record<string, number>,
  ) {
    this.sizes = device.createBuffer({ size: 16, usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST });
  }

  /** A buffer of at least this size. Sizes are powers of two, so that few kinds pile up. */
  take(bytes: number): GPUBuffer {
    const size = 2 ** Math.ceil(Math.log2(Math.max(bytes, SMALLEST_BUFFER)));
    const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST;
    return this.idle.get(size)?.pop() ?? this.device.createBuffer({ size, usage });
  }

  release(...buffers: GPUBuffer[]): void {
    for (const buffer of buffers) this.idle.set(buffer.size, [...(this.idle.get(buffer.size) ?? []), buffer]);
  }

  write(data: Float32Array | Uint32Array): GPUBuffer {
    const buffer = this.take(data.byteLength);
    this.device.queue.writeBuffer(buffer, 0, data.buffer, data.byteOffset, data.byteLength);
    return buffer;
  }

  async read(buffer: GPUBuffer, bytes: number): Promise<ArrayBuffer> {
    const usage = GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST;
    const staging = this.device.createBuffer({ size: bytes, usage });
    const encoder = this.device.createCommandEncoder();
    encoder.copyBufferToBuffer(buffer, 0, staging, 0, bytes);
    this.device.queue.submit([encoder.finish()]);
    try {
      await staging.mapAsync(GPUMapMode.READ);
      return staging.getMappedRange().slice(0);
    } finally {
      staging.destroy();
    }
  }

  /** Every kernel takes up to four sizes at binding 0, and then its buffers in order. */
  dispatch(kernel: Kernel, sizes: number[], buffers: GPUBuffer[], workgroups: number): void {
    const { device } = this;
    const pipeline = this.pipelineOf(kernel);
    device.queue.writeBuffer(this.sizes, 0, Uint32Array.from(sizes));
    const entries = [this.sizes, ...buffers].map((buffer, binding) => ({ binding, resource: { buffer } }));
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass({ label: kernel.name });
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
    pass.dispatchWorkgroups(workgroups);
    pass.end();
    device.queue.submit([encoder.finish()]);
    this.dispatches[kernel.name] = (this.dispatches[kernel.name] ?? 0) + 1;
  }

  private pipelineOf(kernel: Kernel): GPUComputePipeline {
    let pipeline = this.pipelines.get(kernel);
    if (!pipeline) {
      const module = this.device.createShaderModule({ label: kernel.name, code: kernel.code });
      pipeline = this.device.createComputePipeline({
        label: kernel.name,
        layout: 'auto',
        compute: { module },
      });
      this.pipelines.set(kernel, pipeline);
    }
    return pipeline;
  }
}
