// The benchmark's command line.
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';

export const SUITES = [
  'impute',
  'synthesize',
  'kernels',
  'early-exit',
  'reading',
  'scale',
  'estimates',
  'traffic',
  'evidence',
  'ablations',
  'neural',
  'refidiff',
  'private',
] as const;
export type Suite = (typeof SUITES)[number];

export const HELP = `Usage: npm run bench -- FOLDER [SUITE...] [OPTION...]

FOLDER holds CSV tables and, optionally, schema.json. See docs/benchmarks.md.

Suites (all, if none is named)
  impute            error, time and memory in filling gaps, beside the peers
  synthesize        fidelity, privacy, utility, time and memory of a twin, beside the peers
  kernels           the fused kernels against separate ONNX operators; needs no FOLDER
  early-exit        what early exit saves and costs
  reading           reading a large CSV against PapaParse alone; needs no FOLDER
  scale             time and memory of a fill as a table grows; needs no FOLDER
  estimates         each method's estimate of its time against the truth, and its longest pause; needs no FOLDER
  traffic           what crosses to the GPU and back for each 1,000 cells; needs no FOLDER
  evidence          whether intervals and predicted errors hold for unseen cells
  ablations         TabSDS and MIAV without each of their parts; needs no FOLDER
  neural            each neural method, or those of --method, without each of its parts; takes hours
  refidiff          RefiDiff's own protocol: refidiff and trees beside missForest
  private           errors, utility, time and memory of the twin with differential privacy

Options
  --tables A,B      only these tables, named without .csv
  --cores N         confine everything to N cores (Linux)

Options for impute and synthesize
  --method A,B      Lacuna's methods (auto)
  --effort LEVEL    passed to Lacuna: fast, balanced or best
  --backend NAME    passed to Lacuna: auto, webgpu or cpu
  --set KEY=VALUE   passed to Lacuna; may repeat
  --peers A,B       mean, linear, boosted, forest; independent, copula, cart; or none (all)
                    and, only if named: miceforest, hyperimpute; sdv-copula, sdv-tvae
  --pattern A,B     how cells are hidden: mcar, mar, mnar, blocks (mcar)
  --rate R          the share of cells to hide (0.3)
  --limit N         make twins from at most N rows (half of the table)
  --seed A,B        for the gaps, the split, the peers and Lacuna; each is a run (0)
  --save FILE       append the results to FILE as JSON Lines
  --reuse           take the peers' scores, but not their times, from that FILE where it has them`;

/** What `impute` and `synthesize` are to do. compare/plan.py reads it as JSON. */
export interface Comparison {
  methods: string[];
  /** Further arguments for Lacuna's command line. */
  flags: string[];
  /** Null for every peer. */
  peers: string[] | null;
  patterns: string[];
  rate: number;
  /** The most rows that a twin is made from. */
  limit: number | null;
  seeds: number[];
  save: string | null;
  /** Whether to take the peers' scores from `save`, where it has them. */
  reuse: boolean;
}

export interface Options {
  help: boolean;
  suites: Suite[];
  folder: string | null;
  /** Empty for every table. */
  tables: string[];
  cores: number | null;
  comparison: Comparison;
}

const isSuite = (word: string): word is Suite => SUITES.some((suite) => suite === word);

export const needsTables = (suite: Suite): boolean =>
  !['kernels', 'reading', 'scale', 'estimates', 'traffic', 'ablations'].includes(suite);

/** Both `--tables a,b` and `--tables a --tables b` give [a, b]. */
function names(values: string[] = []): string[] {
  return [...new Set(values.flatMap((value) => value.split(',')).filter(Boolean))];
}

function wholeNumber(flag: string, text: string, least: number): number {
  if (/^\d{1,9}$/.test(text) && Number(text) >= least) return Number(text);
  throw new Error(`--${flag} must be a whole number from ${least} up, not "${text}".`);
}

function share(flag: string, text: string): number {
  if (Number(text) > 0 && Number(text) < 1) return Number(text);
  throw new Error(`--${flag} must lie between 0 and 1, not "${text}".`);
}

/** Paths are taken from `cwd`. Throws an Error fit to show. */
export function parseOptions(args: string[], cwd: string): Options {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      help: { type: 'boolean', short: 'h', default: args.length === 0 },
      tables: { type: 'string', multiple: true },
      cores: { type: 'string' },
      method: { type: 'string', multiple: true, default: ['auto'] },
      effort: { type: 'string' },
      backend: { type: 'string' },
      set: { type: 'string', multiple: true, default: [] },
      peers: { type: 'string', multiple: true },
      pattern: { type: 'string', multiple: true, default: ['mcar'] },
      rate: { type: 'string', default: '0.3' },
      limit: { type: 'string' },
      seed: { type: 'string', multiple: true, default: ['0'] },
      save: { type: 'string' },
      reuse: { type: 'boolean', default: false },
    },
  });
  const named = positionals.filter(isSuite);
  const suites = named.length > 0 ? [...new Set(named)] : [...SUITES];
  const [folder, stray] = positionals.filter((word) => !isSuite(word));
  if (stray) throw new Error(`"${stray}" is not a suite. The suites are ${SUITES.join(', ')}.`);
  if (!folder && !values.help && suites.some(needsTables)) {
    throw new Error('Name a folder of CSV tables: npm run bench -- FOLDER');
  }
  if (values.reuse && !values.save) throw new Error('--reuse reads the file of --save, so name one.');
  return {
    help: values.help,
    suites,
    folder: folder ? resolve(cwd, folder) : null,
    tables: names(values.tables),
    cores: values.cores === undefined ? null : wholeNumber('cores', values.cores, 1),
    comparison: {
      methods: names(values.method),
      flags: [
        ...(values.effort ? ['--effort', values.effort] : []),
        ...(values.backend ? ['--backend', values.backend] : []),
        ...values.set.flatMap((setting) => ['--set', setting]),
      ],
      peers: values.peers ? names(values.peers).filter((name) => name !== 'none') : null,
      patterns: names(values.pattern),
      rate: share('rate', values.rate),
      limit: values.limit === undefined ? null : wholeNumber('limit', values.limit, 20),
      seeds: names(values.seed).map((seed) => wholeNumber('seed', seed, 0)),
      save: values.save ? resolve(cwd, values.save) : null,
      reuse: values.reuse,
    },
  };
}
