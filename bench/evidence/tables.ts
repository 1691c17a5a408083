// A folder of CSV tables, with the categorical columns named in an optional schema.json.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readTable, type Table } from '../../src/engine/index';

export const tableNames = (folder: string): string[] =>
  readdirSync(folder)
    .filter((file) => file.endsWith('.csv'))
    .map((file) => file.slice(0, -'.csv'.length));

export function loadTable(folder: string, name: string): Promise<Table> {
  const schemaPath = join(folder, 'schema.json');
  const schema: Record<string, { categorical?: string[] }> = existsSync(schemaPath)
    ? JSON.parse(readFileSync(schemaPath, 'utf8'))
    : {};
  return readTable(readFileSync(join(folder, `${name}.csv`)), { categorical: schema[name]?.categorical });
}
