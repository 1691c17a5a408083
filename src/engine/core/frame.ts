import { mix, Random } from './random';

/** What a method may know of a column besides its cells. */
export interface Heading {
  name: string;
  /** The keys and list positions that lead to a field of a nested record. A plain column has none. */
  path?: readonly (string | number)[];
  /** What the user said that the column means. */
  description?: string;
}

/** One column as the methods see it: numbers only, with every spelling left behind. */
export interface Variable extends Heading {
  kind: 'number' | 'category';
  /** How many classes a category has; its values are 0 to `levels` - 1. Zero for a number. */
  levels: number;
  /** NaN marks a gap. */
  values: Float64Array;
}

/** A column of free text. */
export interface TextVariable extends Heading {
  /** An empty string marks a gap. */
  values: string[];
}

/** The part of a table that can be modelled. */
export interface Frame {
  rows: number;
  variables: Variable[];
  /** Only in the frames of a twin whose method generates text. */
  texts?: TextVariable[];
  /** Whose each row is, if some people have several. The numbers need not be consecutive. */
  entities?: Int32Array;
}

/** The frame's texts with other cells, to be spread into a new frame. */
const mapTexts = ({ texts }: Frame, cells: (old: string[]) => string[]): Pick<Frame, 'texts'> =>
  texts ? { texts: texts.map((text) => ({ ...text, values: cells(text.values) })) } : {};

/** `Float64Array.from` with a mapping takes ten times as long. */
export function pick(values: Float64Array, rows: ArrayLike<number>): Float64Array {
  const picked = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) picked[i] = values[rows[i]];
  return picked;
}

export function takeRows(frame: Frame, rows: ArrayLike<number>): Frame {
  const { entities } = frame;
  return {
    rows: rows.length,
    variables: frame.variables.map((variable) => ({
      ...variable,
      values: pick(variable.values, rows),
    })),
    ...mapTexts(frame, (old) => Array.from(rows, (row) => old[row])),
    ...(entities && { entities: Int32Array.from(rows, (row) => entities[row]) }),
  };
}

/** At most `most` random rows. A frame that is short enough comes back as it is, unless it is to be `shuffled`. */
export function sampleRows(frame: Frame, most: number, random: Random, { shuffled = false } = {}): Frame {
  if (frame.rows <= most && !shuffled) return frame;
  return takeRows(frame, random.permutation(frame.rows).subarray(0, most));
}

/** Some consecutive rows, sharing the frame's own arrays. */
export function viewRows(frame: Frame, from: number, to: number): Frame {
  return {
    rows: Math.min(to, frame.rows) - from,
    variables: frame.variables.map((variable) => ({
      ...variable,
      values: variable.values.subarray(from, to),
    })),
  };
}

/** A number for each row that depends on its cells alone, and not on where it stands. */
export function rowHashes({ rows, variables }: Frame): Uint32Array {
  const hashes = new Uint32Array(rows);
  const cell = new Float64Array(1);
  const bits = new Uint32Array(cell.buffer);
  for (const { values } of variables) {
    for (let row = 0; row < rows; row++) {
      // NaN has many bit patterns.
      cell[0] = Number.isNaN(values[row]) ? Infinity : values[row];
      hashes[row] = mix(mix(hashes[row] + bits[0] + 1) + bits[1]);
    }
  }
  return hashes;
}

export function copyFrame(frame: Frame): Frame {
  return {
    rows: frame.rows,
    variables: frame.variables.map((variable) => ({ ...variable, values: variable.values.slice() })),
    ...mapTexts(frame, (old) => old.slice()),
  };
}

/** A copy whose gaps may be written to. Variables without any are shared. */
export const copyIncomplete = ({ rows, variables }: Frame): Frame => ({
  rows,
  variables: variables.map((variable) =>
    hasMissing(variable) ? { ...variable, values: variable.values.slice() } : variable,
  ),
});

/** The same variables, with nothing but gaps. */
export function blankFrame(like: Frame, rows: number): Frame {
  return {
    rows,
    variables: like.variables.map((variable) => ({ ...variable, values: new Float64Array(rows).fill(NaN) })),
    ...mapTexts(like, () => new Array<string>(rows).fill('')),
  };
}

function rowsWhere(values: Float64Array, gap: boolean): Int32Array {
  const rows = new Int32Array(values.length);
  let count = 0;
  for (let row = 0; row < values.length; row++) if (Number.isNaN(values[row]) === gap) rows[count++] = row;
  return rows.slice(0, count);
}

export const hasMissing = ({ values }: Variable): boolean => values.includes(NaN);
export const missingRows = ({ values }: Variable): Int32Array => rowsWhere(values, true);
export const knownRows = ({ values }: Variable): Int32Array => rowsWhere(values, false);
/** A typed array's `filter` takes ten times as long. */
export const knownValues = (variable: Variable): Float64Array => pick(variable.values, knownRows(variable));

/** The rows in random order, and how many of the first to hold out: at least `wanted`, and only whole entities. */
export function holdOut(
  { rows, entities }: Pick<Frame, 'rows' | 'entities'>,
  wanted: number,
  random: Random,
): { order: Int32Array; held: number } {
  const order = random.permutation(rows);
  if (!entities) return { order, held: wanted };
  const salt = random.bits();
  const places = Uint32Array.from(entities, (entity) => mix(entity ^ salt));
  order.sort((a, b) => places[a] - places[b]);
  let held = wanted;
  while (held > 0 && held < rows && entities[order[held]] === entities[order[held - 1]]) held++;
  // One entity with most of the rows must not leave the rest too few to learn from.
  return { order, held: held > rows / 2 ? wanted : held };
}
