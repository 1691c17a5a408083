import { Progress } from '../core/progress';
import { writeDelimited } from './formats/delimited-write';
import { writeJson } from './formats/json-write';
import type { Format } from './layout';
import type { Watch } from './read';
import type { Table } from './table';

export interface WriteOptions extends Watch {
  /** By default, the format that the table was read from. */
  format?: Format;
  /** In delimited text, puts an apostrophe before every cell that a spreadsheet could run as a formula. */
  spreadsheetSafe?: boolean;
}

/** The bytes of a file that holds the table, piece by piece. */
export async function* writeTable(
  table: Table,
  options: WriteOptions = {},
): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  const { format = table.layout.format, spreadsheetSafe = false } = options;
  const progress = Progress.start(options).part(0, 1, 'Writing the file');
  if (format === 'xlsx') return yield* (await import('./formats/excel-write')).writeWorkbook(table, progress);
  if (format === 'parquet')
    return yield* (await import('./formats/parquet-write')).writeParquet(table, progress);
  if (format === 'json' || format === 'jsonl') return yield* writeJson(table, format === 'jsonl', progress);
  const text = writeDelimited(table, format.startsWith('tsv'), spreadsheetSafe, progress);
  yield* format.endsWith('.gz') ? (await import('./formats/gzip')).gzip(text) : text;
}
