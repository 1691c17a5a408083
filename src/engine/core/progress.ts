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

/** How a long call is watched and stopped. */
export interface Control {
  signal?: AbortSignal;
  /** Ends training early. Unlike `signal`, it lets the job finish with the network as it then stands. */
  enough?: AbortSignal;
  onProgress?: (event: ProgressEvent) => void;
}

/** A stage's share of the work, relative to the other stages, and what to call it. */
type Weight = number | readonly [weight: number, stage: string];

interface Listener extends Control {
  pausedAt: number;
  /** Set while the trainings of an earlier job are repeated. */
  repeated?: { shares: readonly number[]; begun: number };
}

/** The share of its steps that each network was allowed, in order, by the signal that could end its training. */
const trainedShares = new WeakMap<AbortSignal, number[]>();

/** Often enough for a prompt cancel, seldom enough for the pauses to cost about 1%. */
const PAUSE_EVERY_MS = 100;

/** Reports how far a job has come, and is the place where a cancelled job stops. */
export class Progress {
  private reached: Parameters<Progress['reach']> = [0];

  private constructor(
    private readonly listener: Listener,
    private readonly from: number,
    private readonly to: number,
    private readonly stage: string,
    private readonly spell?: Spell,
  ) {}

  static start({ signal, enough, onProgress }: Control = {}): Progress {
    return new Progress({ signal, enough, onProgress, pausedAt: -Infinity }, 0, 1, 'Starting');
  }

  /** A stretch of this work, which then counts from 0 to 1 by itself. */
  part(from: number, to: number, stage: string = this.stage): Progress {
    return new Progress(this.listener, this.overall(from), this.overall(to), stage, this.spell);
  }

  /** This work as stages that run in the order given. */
  split<Name extends string>(weights: Record<Name, Weight>): Record<Name, Progress> {
    const list = Object.entries<Weight>(weights).map(([name, own]) => {
      const [weight, stage] = typeof own === 'number' ? [own] : own;
      return { name, weight, stage };
    });
    const total = list.reduce((all, { weight }) => all + weight, 0) || 1;
    let done = 0;
    const parts = list.map(({ name, weight, stage }) => [
      name,
      this.part(done / total, (done += weight) / total, stage),
    ]);
    return Object.fromEntries(parts);
  }

  /** One of `count` equal steps, from 0. */
  step(index: number, count: number): Progress {
    return this.part(index / count, (index + 1) / count);
  }

  /** One of an unknown number of rounds, from 0. Each takes half of what is left. */
  retry(round: number): Progress {
    return this.part(1 - 0.5 ** round, 1 - 0.5 ** (round + 1));
  }

  named(stage: string): Progress {
    return this.part(0, 1, stage);
  }

  /** For work on the side, which reports nothing and yet stops with the job. */
  silent(): Progress {
    return Progress.start({ signal: this.listener.signal });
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

  /** Says that a network's training is over. `share` is below 1 only if the user ended it. */
  endTraining(share: number): void {
    const { enough } = this.listener;
    if (enough) trainedShares.set(enough, [...(trainedShares.get(enough) ?? []), share]);
  }

  /** The share of its steps that the next network may take. */
  beginTraining(): number {
    const { repeated } = this.listener;
    return repeated ? repeated.shares[repeated.begun++ % repeated.shares.length] : 1;
  }

  /** The same stretch, in which each training ends where the user ended that of `job`. */
  trainingLike(job: Progress): Progress {
    const { enough } = job.listener;
    const shares = enough?.aborted && job.listener !== this.listener && trainedShares.get(enough);
    if (!shares) return this;
    const listener = { ...this.listener, repeated: { shares, begun: 0 } };
    return new Progress(listener, this.from, this.to, this.stage, this.spell);
  }

  /** Await this in every long loop. It lets a cancel message in, and throws once one has come. */
  async reach(
    fraction: number,
    fitting?: Omit<TrainingReport, 'guesses'> & { glimpses: Glimpse[] },
  ): Promise<void> {
    const { listener } = this;
    this.reached = [fraction, fitting];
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

  /** As `reach`, for work within a step, which has come no further. */
  pause(): Promise<void> {
    return this.reach(...this.reached);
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

/** The same task once for each stage: see `Progress.split`. */
export function stages<Work extends { progress: Progress }, Name extends string>(
  task: Work,
  weights: Record<Name, Weight>,
): Record<Name, Work> {
  const parts = Object.entries<Progress>(task.progress.split(weights));
  const tasks = parts.map(([name, progress]) => [name, { ...task, progress }]);
  return Object.fromEntries(tasks);
}

/** The same task, as one of `count` equal steps. */
export const stepOf = <Work extends { progress: Progress }>(
  task: Work,
  index: number,
  count: number,
): Work => ({
  ...task,
  progress: task.progress.step(index, count),
});
