// One person, row by row: the cells of the row at hand, and what is remembered of those before it.
import type { Layout } from './layout';

/** `steps` sums the sizes of a number's changes, or counts a category's. */
const FIELDS = { first: 0, last: 1, before: 2, total: 3, known: 4, steps: 5 };
const SIZE = Object.keys(FIELDS).length;
/** In place of a series' label. */
const ALL_ROWS = -1;

export type Recalled = keyof typeof FIELDS;

/** Which variables stay for all rows, which have a past for each label, and which are categories. */
export interface Roles {
  layout: Layout;
  stays: boolean[];
  isBySeries: boolean[];
  isCategory: boolean[];
}

/** How many of the earlier rows had a label, and the time and place of the last. */
export type Practice = { rows: number; time: number; place: number };

export class Person {
  /** NaN where a cell is yet to be drawn. The count of rows is the last. */
  readonly cells: Float64Array;
  /** In step with the layout's. They are drawn after the first row. */
  traits: number[] = [];
  place = 0;
  /** Of a real person, whose cell holds a smoothed count. */
  realCount?: number;
  /** How many rows have had the time of the last one. */
  ties = 0;
  private readonly memories = new Map<number, Float64Array>();
  private readonly habits = new Map<number, Practice>();
  private readonly keys = new Set<string>();

  constructor(private readonly roles: Roles) {
    this.cells = new Float64Array(roles.stays.length).fill(NaN);
  }

  /** How many rows come after this one. Zero while the count is not drawn. */
  get remaining(): number {
    return (this.realCount ?? this.cells[this.cells.length - 1]) - this.place - 1 || 0;
  }

  /** Of the known cells of earlier rows: in a series, of those with the label at hand. NaN if there is none. */
  recall(variable: number, field: Recalled): number {
    return this.read(this.labelFor(variable, this.cells), variable, field);
  }

  /** The same, whatever their labels. */
  recallAll(variable: number, field: Recalled): number {
    return this.read(ALL_ROWS, variable, field);
  }

  /** Undefined if no earlier row had this label of a habit. */
  practiceOf(variable: number, label: number): Practice | undefined {
    return this.habits.get(label * this.cells.length + variable);
  }

  /** Whether an earlier row has these cells in one of the unique keys. */
  hasHad(key: number, cells: readonly number[]): boolean {
    return this.keys.has(`${key} ${cells.join()}`);
  }

  /** Forgets the row at hand, but for what stays from row to row. */
  clear(): void {
    const { stays } = this.roles;
    this.cells.forEach((_, at, cells) => stays[at] || (cells[at] = NaN));
  }

  /** Goes on to the next row, after one that came out as `shown`. */
  advance(shown: Float64Array): void {
    const { layout, stays } = this.roles;
    const time = layout.time?.variable;
    if (time !== undefined) this.ties = shown[time] === this.recall(time, 'last') ? this.ties + 1 : 1;
    layout.uniqueKeys.forEach((key, at) => this.keys.add(`${at} ${key.map((own) => shown[own]).join()}`));
    for (const { variable } of layout.habits ?? []) {
      const rows = 1 + (this.practiceOf(variable, shown[variable])?.rows ?? 0);
      const practice = { rows, time: shown[time ?? -1] ?? NaN, place: this.place };
      this.habits.set(shown[variable] * shown.length + variable, practice);
    }
    shown.forEach((cell, variable) => {
      if (stays[variable] || Number.isNaN(cell)) return;
      const label = this.labelFor(variable, shown);
      this.remember(label, variable, cell);
      if (label !== ALL_ROWS) this.remember(ALL_ROWS, variable, cell);
    });
    this.place++;
    this.clear();
  }

  private read(label: number, variable: number, field: Recalled): number {
    return this.memories.get(label)?.[variable * SIZE + FIELDS[field]] ?? NaN;
  }

  private remember(label: number, variable: number, cell: number): void {
    const memory = this.memories.get(label) ?? new Float64Array(this.cells.length * SIZE).fill(NaN);
    this.memories.set(label, memory);
    const at = variable * SIZE;
    const last = memory[at + FIELDS.last];
    if (Number.isNaN(last)) return memory.set([cell, cell, NaN, cell, 1, 0], at);
    memory[at + FIELDS.before] = last;
    memory[at + FIELDS.last] = cell;
    memory[at + FIELDS.total] += cell;
    memory[at + FIELDS.known]++;
    memory[at + FIELDS.steps] += this.roles.isCategory[variable]
      ? Number(cell !== last)
      : Math.abs(cell - last);
  }

  private labelFor(variable: number, cells: Float64Array): number {
    const { layout, isBySeries } = this.roles;
    if (!layout.series || !isBySeries[variable]) return ALL_ROWS;
    const { label } = layout.series;
    return cells[layout.flags[label]] === 1 ? NaN : cells[label];
  }
}
