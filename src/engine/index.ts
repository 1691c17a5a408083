// The whole public interface. The app and the command line use the engine through this file alone.
export { InputError } from './core/errors';
export type { ProgressEvent, TrainingReport } from './core/progress';

export type { FromThread, Threads, ToThread } from './compute/crew';
export { serveChores } from './jobs/chores';
export { openRuntime } from './compute/runtime';
export type { Backend, Runtime, RuntimeOptions } from './compute/runtime';

export {
  checkBytes,
  COLUMN_TYPES,
  findColumn,
  findFormula,
  formatOf,
  FORMATS,
  readTable,
  readTableLike,
  reviseTable,
  writeTable,
} from './table';
export type {
  Column,
  ColumnType,
  Format,
  Layout,
  Marker,
  Question,
  ReadOptions,
  Table,
  TextKind,
} from './table';

export type { CellDistribution, Effort, Estimates, Setting, SettingValue } from './methods/contract';

export { listCells, stackDraws } from './jobs/fill/exports';
export { impute } from './jobs/fill/impute';
export { comparisonSeconds } from './jobs/comparison-cost';
export { EFFORTS, estimateSeconds, listMethods } from './jobs/method';
export type { MethodInfo } from './jobs/method';
export { checkRule, proposeRules } from './jobs/rulebook';
export { timeJob } from './jobs/speed/jobs';
export type { JobSpeed, JobTrial } from './jobs/speed/jobs';
export { timeKernel } from './jobs/speed/kernels';
export type { KernelSpeed } from './jobs/speed/kernels';
export { checkConditions } from './jobs/twin/conditions';
export { isGeneratorFile } from './jobs/twin/saved/container';
export { synthesize } from './jobs/twin/synthesize';
export { checkSavable, fitGenerator, openGenerator } from './jobs/twin/twin-generator';
export type {
  Control,
  EnforcedRule,
  Fill,
  FillSummary,
  GeneratedTexts,
  GeneratorInfo,
  ImputeOptions,
  JobControl,
  RuleReport,
  SampleOptions,
  SynthesizeOptions,
  Twin,
  TwinGenerator,
  TwinSummary,
  UnfilledCells,
} from './jobs/types';

export {
  calibratedIntervals,
  compareImputers,
  evaluateFill,
  explainCell,
  mapGaps,
  poolDraws,
} from './jobs/gap-evidence';
export type {
  CellExplanation,
  GapEvidence,
  GapMap,
  GapPattern,
  ImputerComparison,
  PooledDraws,
} from './jobs/gap-evidence';

export {
  compareGenerators,
  evaluate,
  evaluateTwin,
  examine,
  examineTwin,
  redrawCloseRows,
} from './jobs/twin-evidence';
export type { Examination, GeneratorComparison, TwinEvidence } from './jobs/twin-evidence';

export { fillReport, twinReport } from './report';
// The report's sections as data, for the app to draw.
export {
  cellBlocks,
  errorSections,
  fillSections,
  gapMapSection,
  generatorRanking,
  imputerRanking,
  pairCharts,
  twinSections,
} from './report';
export type { Axis, Block, Chart, ChartSize, Judgement, Section } from './report';

export { exampleCsv } from './example';

export { graphPrompt } from './methods/spada/graph/prompt';
export { readGraph } from './methods/spada/graph/read';
export type { Edge } from './methods/spada/graph/graph';
export type { TableDescription } from './methods/spada/graph/prompt';
export type { DependencyGraph } from './methods/spada/graph/read';
export type { GraphDetails } from './methods/spada/network';
export { describeBlend, SOURCE_TITLES } from './jobs/fill/blend-words';
export type { Source } from './methods/contract';
