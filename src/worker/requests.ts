// What the app asks the worker for.
import type {
  compareGenerators,
  compareImputers,
  ImputeOptions,
  SampleOptions,
  SynthesizeOptions,
} from '../engine/index';

export interface FillRequest {
  kind: 'fill';
  options: ImputeOptions;
  /** Zero for best guesses alone. */
  draws: number;
}

export interface TwinRequest {
  kind: 'twin';
  options: SynthesizeOptions & SampleOptions;
}

export type JobRequest = FillRequest | TwinRequest;

type OptionsOf<Compare extends (...given: never[]) => unknown> = Omit<Parameters<Compare>[1], 'runtime'>;

export type ComparisonRequest =
  | { id: string; job: 'fill'; options: OptionsOf<typeof compareImputers> }
  | { id: string; job: 'twin'; options: OptionsOf<typeof compareGenerators> };

/** A place in the grid. The header is row -1. */
export interface Cell {
  row: number;
  column: number;
}
