export { findColumn, newColumn, selectRows, tableOf, withColumns } from './derive';
export { findFormula } from './formulas';
export { formatOf, FORMATS, type Format, type Layout } from './layout';
export { checkBytes, LIMITS } from './limits';
export { readTable, readTableLike, reviseTable, type ReadRequest } from './read';
export { COLUMN_TYPES } from './table';
export type { Column, ColumnType, Marker, NewCells, Question, ReadOptions, Table, TextKind } from './table';
export { writeTable, type WriteOptions } from './write';
