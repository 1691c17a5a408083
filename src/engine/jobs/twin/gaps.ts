// Gaps are data too: a salary is missing because there is no job. Whether a cell is a gap becomes a
// category that the method learns with all the others, so this works for every method.
import type { Frame, Variable } from '../../core/frame';
import { mix, type Random } from '../../core/random';
import type { Table } from '../../table/table';
import { classOf, findTies, type Tie } from '../ties';

/** Each indicator costs the method as much as a column. Further gaps follow those of a real row. */
const MOST_INDICATORS = 24;
const LEAST_ROWS = 5;

/** Columns whose gaps are in the very same rows. */
interface Group {
  columns: number[];
  /** 1 for each real row that has the gap. */
  mask: Uint8Array;
  gaps: number;
  tie?: Tie;
}

export class GapPattern {
  /** The variables that the method learns besides the real ones. */
  readonly indicators: Variable[];
  /** Those with an indicator come first. */
  private readonly groups: Group[];
  private readonly rowsByIndicators = new Map<number, number[]>();

  /** `frame` holds these `rows` of the table. */
  constructor(
    table: Table,
    columns: readonly number[],
    rows: Int32Array,
    private readonly frame: Frame,
  ) {
    const groups = new Map<number, Group[]>();
    for (const at of columns.filter((position) => table.columns[position].missing > 0)) {
      const mask = new Uint8Array(rows.length).map((_, row) => Number(table.columns[at].isGap(rows[row])));
      const hash = mask.reduce((total, gap, row) => (gap ? mix(total + row + 1) : total), 0);
      const alike = groups.get(hash) ?? [];
      const same = alike.find((group) => group.mask.every((gap, row) => gap === mask[row]));
      if (same) same.columns.push(at);
      else
        groups.set(hash, [
          ...alike,
          { columns: [at], mask, gaps: mask.reduce((total, gap) => total + gap, 0) },
        ]);
    }
    const rarer = ({ gaps }: Group): number => Math.min(gaps, rows.length - gaps);
    this.groups = [...groups.values()].flat().sort((a, b) => rarer(b) - rarer(a));

    const learnt = this.groups.slice(0, MOST_INDICATORS).filter((group) => rarer(group) >= LEAST_ROWS);
    const ties = findTies(
      learnt.map(({ mask }) => mask),
      frame,
    );
    this.indicators = learnt.map((group, index) => {
      group.tie = ties[index];
      const name = `gap in ${table.columns[group.columns[0]].key}`;
      return { name, kind: 'category', levels: 2, values: Float64Array.from(group.mask) };
    });
    if (learnt.length === this.groups.length) return;
    for (let row = 0; row < rows.length; row++) {
      const key = this.keyOf(learnt.map(({ mask }) => mask[row]));
      if (!this.rowsByIndicators.get(key)?.push(row)) this.rowsByIndicators.set(key, [row]);
    }
  }

  /** The place among the indicators of the one for this column of the table, or -1. */
  indicatorOf(column: number): number {
    return this.groups.slice(0, this.indicators.length).findIndex(({ columns }) => columns.includes(column));
  }

  /** For each column of the table that has gaps, 1 in the rows that get one. `drawn` ends with the indicators. */
  masks(drawn: Frame, random: Random): Map<number, Uint8Array> {
    const learnt = this.indicators.length;
    const masks = this.groups.map(({ tie }, index) => {
      if (index >= learnt) return new Uint8Array(drawn.rows);
      const mask = Uint8Array.from(drawn.variables[this.frame.variables.length + index].values);
      if (!tie) return mask;
      const { kind, values } = drawn.variables[tie.variable];
      return mask.map((gap, row) => {
        const outcome = tie.outcomes[classOf(kind, values[row])];
        return outcome < 0 ? gap : outcome;
      });
    });
    for (let row = 0; learnt < masks.length && row < drawn.rows; row++) {
      const alike = this.rowsByIndicators.get(this.keyOf(masks.slice(0, learnt).map((mask) => mask[row])));
      const donor = alike ? alike[random.below(alike.length)] : random.below(this.frame.rows);
      for (let index = learnt; index < masks.length; index++)
        masks[index][row] = this.groups[index].mask[donor];
    }
    return new Map(
      this.groups.flatMap(({ columns }, index) => columns.map((at) => [at, masks[index]] as const)),
    );
  }

  /** False if a rule has since changed a cell that one of the row's gaps is tied to. */
  stillFits(drawn: Frame, masks: Map<number, Uint8Array>, row: number): boolean {
    for (let index = 0; index < this.indicators.length; index++) {
      const { tie, columns } = this.groups[index];
      if (!tie) continue;
      const { kind, values } = drawn.variables[tie.variable];
      const outcome = Number.isNaN(values[row]) ? -1 : tie.outcomes[classOf(kind, values[row])];
      if (outcome >= 0 && outcome !== masks.get(columns[0])?.[row]) return false;
    }
    return true;
  }

  private keyOf(gaps: number[]): number {
    return gaps.reduce((key, gap) => 2 * key + gap, 0);
  }
}
