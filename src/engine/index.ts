// The whole public interface. The app and the command line use the engine through this file alone.
export { InputError } from './core/errors';
export type { Control, ProgressEvent, TrainingReport } from './core/progress';

export type { FromThread, Threads, ToThread } from './backends/workers/pool';
export { serveWorkerTasks } from './models/worker-tasks';
export { openRuntime } from './backends/runtime';
export type { Backend, Runtime, RuntimeOptions } from './backends/runtime';

export {
  canTint,
  checkBytes,
  COLUMN_KINDS,
  COLUMN_TYPES,
  findColumn,
  findFormula,
  formatOf,
  FORMATS,
  listLosses,
  readTable,
  readTableLike,
  reviseTable,
  writeTable,
} from './table';
export type {
  Column,
  ColumnKind,
  ColumnType,
  Format,
  Layout,
  Marker,
  Question,
  ReadOptions,
  Table,
  TextKind,
} from './table';

export type { CellDistribution } from './core/distribution';
export type { Estimates } from './methods/common/estimates';
export type { Effort, Setting, SettingValue } from './methods/contract';

export { checkAnalysis } from './analysis/check';
export type { AnalysisInfo } from './analysis/check';
export { drawsWarning } from './impute/draws/completion';
export { listCells, listProbabilities } from './impute/exports';
export { addOriginal, stackDraws } from './impute/long-format';
export { isImputerFile } from './impute/saved/file';
export { describeImputer, fitImputer, openImputer, saveImputer } from './impute/saved/imputer';
export { impute } from './impute/impute';
export { comparisonSeconds } from './evaluate/comparison-cost';
export { correctFill, spellCorrection } from './impute/corrections';
export type { CorrectedFill, Correction } from './impute/corrections';
export { estimateSeconds } from './evaluate/cost';
export { listMethods } from './job/methods';
export type { MethodInfo } from './job/methods';
export { EFFORTS } from './job/run';
export { checkRule, countNotApplicable, proposeRules } from './job/rulebook';
export { timeJob } from './evaluate/speed/jobs';
export type { JobSpeed, JobTrial } from './evaluate/speed/jobs';
export { timeKernel } from './evaluate/speed/kernels';
export type { KernelSpeed } from './evaluate/speed/kernels';
export { checkConditions } from './synthesize/sample/conditions';
export { isGeneratorFile } from './synthesize/saved/container';
export { findReplacedColumns } from './synthesize/fit/replaced-columns';
export { synthesize } from './synthesize/synthesize';
export { checkSavable, fitGenerator, openGenerator } from './synthesize/generator';
export type { EnforcedRule, JobControl, ProposedRule, RuleReport } from './job/types';
export type {
  Fill,
  FillSummary,
  FittedImputer,
  ImputeOptions,
  ImputerInfo,
  UnfilledCells,
} from './impute/types';
export type {
  GeneratedTexts,
  GeneratorInfo,
  SampleOptions,
  SynthesizeOptions,
  Twin,
  TwinGenerator,
  TwinSummary,
} from './synthesize/types';

export {
  calibratedIntervals,
  compareImputers,
  evaluateFill,
  explainCell,
  mapMissing,
  poolDraws,
} from './evaluate/imputation';
export type {
  CellExplanation,
  GapEvidence,
  GapMap,
  MissingMechanism,
  ImputerComparison,
  PooledDraws,
} from './evaluate/imputation';

export {
  checkLeaks,
  checkAnalysisOf,
  compareGenerators,
  evaluate,
  evaluateTwin,
  examine,
  examineSynthetic,
  redrawCloseRows,
  withoutLines,
} from './evaluate/synthesis';
export type {
  Examination,
  GeneratorComparison,
  Remedy,
  ThreatModel,
  TwinEvidence,
} from './evaluate/synthesis';

export { checkLinkedLeaks, evaluateLinkedTwin } from './evaluate/linked';
export type { LinkedEvidence } from './evaluate/linked';
export { linkedReport, linkedSections, linkedSummaryForReport } from './report/linked';

export { adviceOn, fillReport, spellAdvice, summaryForReport, twinReport } from './report';
// The report's sections as data, for the app to draw.
export {
  cellBlocks,
  coefficientSection,
  drawSections,
  errorSections,
  imputationSections,
  missingMapSection,
  generatorRanking,
  imputerRanking,
  judged,
  pairCharts,
  synthesisSections,
  withheldSections,
} from './report';
export type { Advice, Axis, Block, Chart, ChartSize, Judgement, Section } from './report';

export { findEntity, summarizeEntity } from './preprocess/entities';
export type { EntityChoice, EntitySummary } from './preprocess/entities';

export {
  fileNameOf,
  findSchema,
  imputeLinked,
  isLinkedGeneratorFile,
  openLinkedGenerator,
  passedOn,
  splitName,
  synthesizeLinked,
  tableNameOf,
  tablesIn,
} from './linked';
export type {
  Link,
  LinkedGenerator,
  LinkedGeneratorInfo,
  LinkedOptions,
  LinkedSchema,
  LinkedSummary,
  LinkedTwin,
  NamedTable,
  SchemaOptions,
  TableOptions,
} from './linked';

export { exampleCsv } from './example';

export { graphPrompt } from './methods/published/spada/graph/prompt';
export { readGraph } from './methods/published/spada/graph/read';
export type { Edge } from './methods/published/spada/graph/graph';
export type { TableDescription } from './methods/published/spada/graph/prompt';
export type { DependencyGraph } from './methods/published/spada/graph/read';
export type { GraphDetails } from './methods/published/spada/network';
export { describeStacking, BASE_LEARNER_TITLES } from './impute/stacking-words';
export type { BaseLearner } from './methods/contract';

export {
  checkPrivateTwin,
  draftSchema,
  fitPrivateGenerator,
  isPrivateGeneratorFile,
  openPrivateGenerator,
  privacyOutlook,
  rulesNotGiven,
} from './private';
export type {
  OwnerChecks,
  PrivacyOutlook,
  PrivacyStatement,
  PrivateGenerator,
  PrivateOptions,
  PrivateSampleOptions,
  TableSchema,
} from './private';
export { guaranteeOf, privateReport, privateReportJson, privateSections } from './report/private';
