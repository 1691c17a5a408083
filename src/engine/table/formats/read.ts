import { InputError } from '../../core/errors';
import type { Grid, Reading } from '../grid/grid';
import { checkBytes } from '../limits';
import { readDelimited } from './delimited-read';
import { detectEncoding } from './encoding';

export async function readGrid(bytes: Uint8Array, reading: Reading): Promise<Grid> {
  if (bytes.length === 0) throw new InputError('The file is empty.');
  checkBytes(bytes.length, 'The file is');
  return readDelimited(bytes, await detectEncoding(bytes, reading), reading);
}
