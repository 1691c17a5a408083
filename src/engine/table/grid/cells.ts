/**
 * The texts of one column, without a string for each cell. They are held as entries: one for each distinct
 * text while there are few, or else one for each row. Typing reads every entry once.
 */
export interface Cells {
  readonly rows: number;
  readonly entries: number;
  entry(index: number): string;
  /** How many rows hold this entry. */
  weight(index: number): number;
  /** Each row's entry. Absent when the entries are the rows. */
  readonly codes?: Uint16Array;
}

/** Beyond this a dictionary leaves the processor's cache, and costs more than it saves. */
const MOST_DISTINCT = 4096;
const BLOCK_BITS = 9;
const BLOCK = 2 ** BLOCK_BITS;

export const textAt = (cells: Cells, row: number): string => cells.entry(cells.codes?.[row] ?? row);

/** Texts joined in blocks, with the offset at which each ends. */
class PackedCells implements Cells {
  rows = 0;
  private readonly blocks: string[] = [];
  private readonly ends: (Uint16Array | Uint32Array)[] = [];
  private open: string[] = [];

  get entries(): number {
    return this.rows;
  }

  add(text: string): void {
    this.rows++;
    if (this.open.push(text) === BLOCK) this.seal();
  }

  seal(): void {
    const block = this.open.join('');
    const ends = new (block.length < 2 ** 16 ? Uint16Array : Uint32Array)(this.open.length);
    for (let i = 0, end = 0; i < ends.length; i++) ends[i] = end += this.open[i].length;
    this.blocks.push(block);
    this.ends.push(ends);
    this.open = [];
  }

  entry(index: number): string {
    const ends = this.ends[index >> BLOCK_BITS];
    const at = index & (BLOCK - 1);
    return this.blocks[index >> BLOCK_BITS].slice(at === 0 ? 0 : ends[at - 1], ends[at]);
  }

  weight(): number {
    return 1;
  }
}

export class CellsBuilder {
  rows = 0;
  private readonly dictionary = new Map<string, number>();
  private codes = new Uint16Array(64);
  private packed?: PackedCells;

  add(text: string): void {
    if (this.packed) this.packed.add(text);
    else this.addCode(text);
    this.rows++;
  }

  /** Whether an earlier cell is known to hold this text. A column of many texts does not keep track. */
  holds(text: string): boolean {
    return this.dictionary.has(text);
  }

  finish(): Cells {
    if (this.packed) {
      this.packed.seal();
      return this.packed;
    }
    const texts = [...this.dictionary.keys()];
    const codes = this.codes.slice(0, this.rows);
    const weights = new Uint32Array(texts.length);
    for (let row = 0; row < codes.length; row++) weights[codes[row]]++;
    return {
      rows: this.rows,
      entries: texts.length,
      codes,
      entry: (i) => texts[i],
      weight: (i) => weights[i],
    };
  }

  private addCode(text: string): void {
    let code = this.dictionary.get(text);
    if (code === undefined) {
      if (this.dictionary.size === MOST_DISTINCT) return this.pack(text);
      code = this.dictionary.size;
      // A slice would keep alive the whole stretch of the file that it was cut from.
      this.dictionary.set(` ${text}`.slice(1), code);
    }
    if (this.rows === this.codes.length) {
      const grown = new Uint16Array(this.rows * 2);
      grown.set(this.codes);
      this.codes = grown;
    }
    this.codes[this.rows] = code;
  }

  private pack(next: string): void {
    const texts = [...this.dictionary.keys()];
    this.packed = new PackedCells();
    for (let row = 0; row < this.rows; row++) this.packed.add(texts[this.codes[row]]);
    this.packed.add(next);
    this.dictionary.clear();
    this.codes = new Uint16Array();
  }
}
