// What every method offers. A method sees only a Frame: reading, rounding, ranges, ids, gap patterns
// and rules are applied once, around it, in impute/ and synthesize/.
import type { Runtime } from '../backends/runtime';
import type { Distribution } from '../core/distribution';
import type { Frame } from '../core/frame';
import type { Progress } from '../core/progress';
import type { Random } from '../core/random';
import type { Stored } from '../core/stored';
import type { TrainedNetworks } from '../models/nn/work';
import type { DepthGain } from '../models/in-context/depth-gain';

export type Effort = 'fast' | 'balanced' | 'best';
export type SettingValue = number | boolean | string;

/** A method's own setting: `--set KEY=VALUE` on the command line, a control in the app. */
export type Setting = { key: string; label: string; help: string } & (
  | { kind: 'number'; default: number; min: number; max: number; step: number; ends?: [string, string] }
  | { kind: 'switch'; default: boolean }
  | { kind: 'choice'; default: string; choices: string[] }
  | { kind: 'text'; default: string }
);

/** What a long call needs besides its data. */
export interface Task {
  random: Random;
  progress: Progress;
  effort: Effort;
  runtime: Runtime;
  /** Every setting that the method declares, checked, with its default where the user gave none. */
  settings: Readonly<Record<string, SettingValue>>;
  /** Tells the user of a fallback or a caveat. Repeats are shown once. */
  warn(message: string): void;
  /**
   * Set when an imputer is fitted for new rows: the variables that it will be asked about, whether or not they have
   * gaps here. A row's answer may then not lean on the rows around it. For a synthesizer: the variables that
   * `complete` will be asked to draw, all others being given.
   */
  targets?: readonly number[];
  /** Set where a fit's networks are to be kept, or have been. */
  networks?: TrainedNetworks;
}

/** What a stack can draw on. */
export type BaseLearner = 'context' | 'trees' | 'mixture' | 'linear' | 'network';

/** How a stacking method filled one variable. */
export interface StackWeights {
  /** Heaviest first. The weights sum to 1. */
  blend: { source: BaseLearner; weight: number }[];
  usesRowOrder?: true;
}

/** For each variable, the rows that are asked about, ascending. Each of these cells is missing. */
export type MissingCells = readonly Int32Array[];

/** Takes the distribution of the cell in row `cells[variable][place]`. */
export type Receive = (variable: number, place: number, distribution: Distribution) => void;

/** Its calls take any rows with the variables that it was fitted to, and change neither them nor the model. */
export interface ImputationModel {
  /** Hands over each cell's distribution as it is made, since those of a long table would not fit in memory. */
  predict(rows: Frame, cells: MissingCells, task: Task, receive: Receive): Promise<void>;
  /**
   * The rows with every missing cell drawn at random: jointly within a row, and afresh on each call.
   * Absent in a method whose draws are left to chained equations.
   */
  sample?(rows: Frame, task: Task): Promise<Frame>;
  /** Set if a cell's distribution depends neither on chance nor on which other cells are asked about. */
  isDeterministic?: true;
  /** The greatest possible `depth`. Only for models with early exit. */
  layers?: number;
  /** What its deeper layers bought on hidden known cells. */
  depthGain?: DepthGain;
  /** For each variable that was stacked. */
  stackWeights?: (StackWeights | undefined)[];
}

export interface GenerativeModel {
  /** New rows without gaps, in no telling order. Numbers may be unrounded and slightly out of range. */
  sample(rows: number, task: Task): Promise<Frame>;
  /** Draws the gaps of partly given rows. Without it, conditions are met by rejection. */
  complete?(partial: Frame, task: Task): Promise<Frame>;
  /** What the method learnt that is worth showing, as JSON. It goes into the report. */
  details?: Record<string, unknown>;
  /** All that `Synthesizer.restore` needs. A model that samples from the real rows has none. */
  save?(): Stored;
  /** What `save` keeps of the real data, for the user: "the weights of a network trained on the rows". */
  holds?: string[];
}

export interface JobSize {
  rows: number;
  variables: number;
  cellsToMake: number;
  freeTexts?: number;
}

export interface JobShape extends JobSize {
  /** Of each variable. A number has none. */
  levels: readonly number[];
  /** The variables with gaps. */
  incomplete: readonly { gaps: number; levels: number }[];
}

/**
 * A frame given to `fit` has at least one variable, and each variable has at least one known value.
 * Anything else, such as gaps, constants and tiny tables, it handles or declines with an InputError.
 * It never changes the frame.
 */
export interface Method {
  name: string;
  title: string;
  /** One line that completes "Use this when…". */
  useWhen: string;
  settings: Setting[];
  /** Settings that have no effect here, but that users' scripts may pass. They are checked, and not offered. */
  ignoredSettings?: Setting[];
  /** Set if it fits a network by gradient steps, and so reports its losses and can be told to stop early. */
  trains?: true;
  /** Rough seconds on one CPU core. Reruns and rejection are rationed by it, so changing it changes results. */
  cost: (size: JobSize, effort: Effort) => number;
  /** The estimate that the user is shown, where a closer one than `cost` can be made. */
  seconds?: (shape: JobShape, effort: Effort) => number;
}

export interface Imputer extends Method {
  fit(frame: Frame, task: Task): Promise<ImputationModel>;
  /** The share of `cost` that goes to `fit`. The rest goes to predicting the frame's missing cells. */
  fitShare(size: JobSize, effort: Effort): number;
}

export interface Synthesizer extends Method {
  fit(frame: Frame, task: Task): Promise<GenerativeModel>;
  /** Set if its models have `complete`. */
  completes?: true;
  /**
   * Set if it generates free text. `fit` is then given the table's `Frame.texts`, if it has any, and
   * every frame that the model returns has the same texts, in the same order.
   */
  text?: true;
  /**
   * Rebuilds a saved model. `like` has the variables and texts that it was fitted to, and no rows.
   * Whatever it throws is reported as a damaged file.
   */
  restore?(stored: Stored, like: Frame): GenerativeModel;
}
