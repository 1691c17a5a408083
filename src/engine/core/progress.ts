export interface ProgressEvent {
  /** The share of the whole job that is done, from 0 to 1. */
  fraction: number;
  /** What is going on, in words for the user. */
  stage: string;
}

interface Listener {
  signal?: AbortSignal;
  onProgress?: (event: ProgressEvent) => void;
}

/** Often enough for a prompt cancel, seldom enough for the pauses to cost about 1%. */
const PAUSE_EVERY_MS = 100;

/** Reports how far a job has come, and is the place where a cancelled job stops. */
export class Progress {
  private constructor(
    private readonly listener: Listener & { pausedAt: number },
    private readonly from: number,
    private readonly to: number,
    private readonly stage: string,
  ) {}

  static start({ signal, onProgress }: Listener = {}): Progress {
    return new Progress({ signal, onProgress, pausedAt: -Infinity }, 0, 1, 'Starting');
  }

  /** A stretch of this work, which then counts from 0 to 1 by itself. */
  part(from: number, to: number, stage: string = this.stage): Progress {
    return new Progress(this.listener, this.overall(from), this.overall(to), stage);
  }

  /** Await this in every long loop. It lets a cancel message in, and throws once one has come. */
  async reach(fraction: number): Promise<void> {
    const { listener } = this;
    if (performance.now() - listener.pausedAt >= PAUSE_EVERY_MS) {
      listener.onProgress?.({ fraction: this.overall(fraction), stage: this.stage });
      await new Promise((resume) => setTimeout(resume));
      listener.pausedAt = performance.now();
    }
    listener.signal?.throwIfAborted();
  }

  private overall(fraction: number): number {
    return this.from + (this.to - this.from) * Math.min(1, fraction);
  }
}
