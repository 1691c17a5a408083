// The whole public interface. The app and the command line use the engine through this file alone.
export { InputError } from './core/errors';
export type { ProgressEvent } from './core/progress';

export { openRuntime } from './compute/runtime';
export type { Backend, Runtime, RuntimeOptions } from './compute/runtime';

export { COLUMN_TYPES } from './table/table';
export type { Column, ColumnType, Marker, Question, ReadOptions, Table } from './table/table';

export type { CellDistribution, Effort, Estimates, Setting, SettingValue } from './methods/contract';

export type {
  Control,
  EnforcedRule,
  Fill,
  FillSummary,
  ImputeOptions,
  JobControl,
  RuleReport,
  SynthesizeOptions,
  Twin,
  TwinSummary,
  UnfilledCells,
} from './jobs/types';
