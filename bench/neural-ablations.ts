// Each neural method without each of its parts, scored as the `impute` and `synthesize` suites score it.
export interface Ablation {
  job: 'impute' | 'synthesize';
  method: string;
  /** Each is one run beside the default, as `--set` takes it. Several settings are parted by spaces. */
  settings: string[];
}

export const NEURAL_ABLATIONS: Ablation[] = [
  // Imputers that answer in one pass.
  {
    job: 'impute',
    method: 'cacti',
    settings: ['context=off', 'copying=0', 'truncate=off', 'loss=hidden', 'loss=kept'],
  },
  { job: 'impute', method: 'npt', settings: ['rows=off', 'columns=off', 'masking=0.5'] },
  { job: 'impute', method: 'egg-gae', settings: ['graph=off', 'prototypes=0', 'ensemble=1'] },
  // Diffusion imputers.
  // Generators of rows.
  // Generators on a graph, or of text.
];
