// The twin's columns: their spelling, which is the schema's and not the file's, and their values.
import type { Random } from '../../core/random';
import { columnInStyle, type ColumnStyle } from '../../table/stored';
import { Storage } from '../../table/layout';
import { NumberSpelling } from '../../table/spelling/numbers';
import type { Column } from '../../table/table';
import { gapBin, type RangeCut } from '../cells/cuts';
import { dateStyle, fromSteps } from '../cells/scale';
import { allot, positionsByKey } from '../model/sample';
import type { Bins, ReleasedColumn } from './release';

function spellingOf({ bins }: ReleasedColumn): Pick<ColumnStyle, 'type' | 'labels' | 'number' | 'date'> {
  if (!bins) return { type: 'empty' };
  const { cut } = bins;
  if (cut.kind === 'labels') return { type: 'category', labels: cut.labels };
  const { scale } = cut;
  if (scale.type === 'date') return { type: 'date', date: dateStyle(scale.format) };
  return {
    type: 'number',
    number: {
      ...new NumberSpelling([], scale.mark).style,
      decimals: scale.decimals,
      padding: scale.padding ?? 0,
    },
  };
}

/** A column without cells. */
export function blankColumnOf(column: ReleasedColumn): Column {
  const { name, key, isNumbered } = column;
  return columnInStyle({
    name,
    key,
    path: [name],
    gapText: '',
    storage: { value: Storage.Untyped, gap: Storage.Untyped },
    ...(isNumbered ? { type: 'id' } : spellingOf(column)),
  });
}

/**
 * Draws steps evenly within a bin. An outermost bin that is sparser than its neighbour is a tail, which falls off
 * exponentially from that neighbour's density: spread evenly, its rows would drag the column's mean.
 */
function stepDrawer({ edges }: RangeCut, rows: readonly number[], random: Random): (bin: number) => number {
  const widthOf = (bin: number): number => edges[bin + 1] - edges[bin];
  // A single value may be a spike, which says nothing of the density around it.
  const wide = [...rows.keys()].filter((bin) => widthOf(bin) > 1 && rows[bin] > 0);
  const inward = new Map([
    [wide[0], wide[1]],
    [wide[wide.length - 1], wide[wide.length - 2]],
  ]);
  return (bin) => {
    const [width, inner] = [widthOf(bin), inward.get(bin)];
    const reach = inner === undefined ? Infinity : (rows[bin] * widthOf(inner)) / rows[inner];
    if (inner === undefined || reach >= width) return edges[bin] + random.below(width);
    const depth = Math.floor(-reach * Math.log1p(random.uniform() * Math.expm1(-width / reach)));
    return inner < bin ? edges[bin] + depth : edges[bin + 1] - 1 - depth;
  };
}

/** From each row's finest class to a bin, and then to a value within it. NaN is a gap. */
export function drawValues(
  { cut, rows, levels }: Bins,
  classes: Int32Array,
  isComplete: boolean,
  random: Random,
): Float64Array {
  const finest = Int32Array.from(levels[levels.length - 1]);
  const count = finest.reduce((a, b) => Math.max(a, b)) + 1;
  const valueBins = new Int32Array(gapBin(cut)).map((_, bin) => bin);
  const choices = positionsByKey(finest, count);
  const bins = new Int32Array(classes.length);
  positionsByKey(classes, count).forEach((alike, own) => {
    const isBarred = isComplete && choices[own][0] >= valueBins.length;
    allot(alike, isBarred ? valueBins : choices[own], rows, random, bins);
  });
  const values = Float64Array.from(bins).map((bin) => (bin < valueBins.length ? bin : NaN));
  if (cut.kind === 'labels') return values;
  const drawSteps = stepDrawer(cut, rows, random);
  return values.map((bin) => (Number.isNaN(bin) ? NaN : fromSteps(cut.scale, drawSteps(bin))));
}
