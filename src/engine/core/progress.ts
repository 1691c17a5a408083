export interface ProgressEvent {
  /** The share of the whole job that is done, from 0 to 1. */
  fraction: number;
  /** What is going on, in words for the user. */
  stage: string;
  /** Present while a network is being fitted. */
  training?: TrainingReport;
}

export interface TrainingReport {
  /** The most steps that will be taken. Training ends sooner once the validation loss stops falling. */
  steps: number;
  /** One entry for each check so far. */
  losses: { step: number; training: number; validation: number }[];
  /** The current estimates of a few gaps, the same ones each time. Empty when making a twin. */
  guesses: { row: number; column: string; value: number; text: string }[];
}

/** The estimate of a gap, in the terms of the frame that a method was given. */
export interface Glimpse {
  row: number;
  variable: number;
  value: number;
}

type Spell = (glimpse: Glimpse) => TrainingReport['guesses'][number] | undefined;

interface Listener {
  signal?: AbortSignal;
  /** Ends training early. Unlike `signal`, it lets the job finish with the network as it then stands. */
  enough?: AbortSignal;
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
    private readonly spell?: Spell,
  ) {}

  static start({ signal, enough, onProgress }: Listener = {}): Progress {
    return new Progress({ signal, enough, onProgress, pausedAt: -Infinity }, 0, 1, 'Starting');
  }

  /** A stretch of this work, which then counts from 0 to 1 by itself. */
  part(from: number, to: number, stage: string = this.stage): Progress {
    return new Progress(this.listener, this.overall(from), this.overall(to), stage, this.spell);
  }

  /** The same stretch, which can put a method's glimpses into the table's words. */
  spelling(spell: Spell): Progress {
    return new Progress(this.listener, this.from, this.to, this.stage, spell);
  }

  /** Whether glimpses would reach anyone, and so are worth their cost. */
  get showsGlimpses(): boolean {
    return Boolean(this.spell && this.listener.onProgress);
  }

  get hasHadEnough(): boolean {
    return this.listener.enough?.aborted ?? false;
  }

  /** Await this in every long loop. It lets a cancel message in, and throws once one has come. */
  async reach(
    fraction: number,
    fitting?: Omit<TrainingReport, 'guesses'> & { glimpses: Glimpse[] },
  ): Promise<void> {
    const { listener } = this;
    if (performance.now() - listener.pausedAt >= PAUSE_EVERY_MS) {
      const training = fitting && {
        steps: fitting.steps,
        losses: [...fitting.losses],
        guesses: fitting.glimpses.flatMap((glimpse) => this.spell?.(glimpse) ?? []),
      };
      listener.onProgress?.({
        fraction: this.overall(fraction),
        stage: this.stage,
        ...(training && { training }),
      });
      await new Promise((resume) => setTimeout(resume));
      listener.pausedAt = performance.now();
    }
    listener.signal?.throwIfAborted();
  }

  /** Awaits work that goes on elsewhere, and meanwhile stays open to a cancel. */
  async during<Result>(work: Promise<Result>): Promise<Result> {
    const over = work.then(
      () => true,
      () => true,
    );
    const pause = (): Promise<void> => new Promise((resume) => setTimeout(resume, PAUSE_EVERY_MS));
    while (!(await Promise.race([over, pause()]))) await this.reach(0);
    return work;
  }

  private overall(fraction: number): number {
    return this.from + (this.to - this.from) * Math.min(1, fraction);
  }
}

/** The same task, whose progress is a stretch of its own. */
export const within = <Work extends { progress: Progress }>(
  task: Work,
  from: number,
  to: number,
  stage?: string,
): Work => ({ ...task, progress: task.progress.part(from, to, stage) });
