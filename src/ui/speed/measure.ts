// Runs the trials one after another, on each back end that the browser has.
import type { Backend, JobSpeed, KernelSpeed } from '../../engine/index';
import type { Bridge } from '../bridge/bridge';
import { count } from '../format';

/** The full size keeps a real GPU busy. The short one suits a phone, or a GPU that is emulated in software. */
export const SIZES = {
  full: { attention: 1024, diffusion: 4096, laps: 5, rows: 5000 },
  short: { attention: 8, diffusion: 256, laps: 3, rows: 60 },
};
export type Size = keyof typeof SIZES;

const JOBS = [
  { title: 'In-context fill', job: 'impute', method: 'context' },
  { title: 'In-context twin', job: 'synthesize', method: 'context' },
  { title: 'SimpDM fill, with training', job: 'impute', method: 'simpdm' },
] as const;

/** Enough to load the in-context model and compile its shaders before the clock runs. */
const WARM_UP = { job: 'impute', method: 'context', rows: 20 } as const;

export interface Figures {
  kernels: (KernelSpeed & { title: string; backend: Backend })[];
  jobs: (JobSpeed & { title: string; backend: Backend })[];
}

export interface Listener {
  onStage(stage: string, fraction: number): void;
  onFigures(figures: Figures): void;
}

export async function measure(
  bridge: Bridge,
  { size, backends }: { size: Size; backends: Backend[] },
  { onStage, onFigures }: Listener,
): Promise<void> {
  const { attention, diffusion, laps, rows } = SIZES[size];
  const races = [
    { title: `Attention, ${count(attention, 'cell')}`, kernel: 'attention', size: attention },
    { title: `Diffusion step, ${count(diffusion, 'row')}`, kernel: 'diffusion', size: diffusion },
  ] as const;
  const base = document.baseURI;
  const total = backends.length * (races.length + JOBS.length);
  let figures: Figures = { kernels: [], jobs: [] };
  const report = (stage: string, fraction = 0): void =>
    onStage(stage, (figures.kernels.length + figures.jobs.length + fraction) / total);

  for (const { title, ...race } of races) {
    for (const backend of backends) {
      report(title);
      const speed = await bridge.call('timeKernel', { ...race, laps, backend, base });
      onFigures((figures = { ...figures, kernels: [...figures.kernels, { title, backend, ...speed }] }));
    }
  }
  report('Loading the model');
  for (const backend of backends) await bridge.call('timeJob', { ...WARM_UP, backend, base });
  for (const { title, ...job } of JOBS) {
    for (const backend of backends) {
      const onProgress = ({ fraction }: { fraction: number }): void => report(title, fraction);
      const speed = await bridge.call('timeJob', { ...job, rows, backend, base }, { onProgress });
      onFigures((figures = { ...figures, jobs: [...figures.jobs, { title, backend, ...speed }] }));
    }
  }
}
