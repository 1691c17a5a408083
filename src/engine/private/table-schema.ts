// The parts of a Frictionless Table Schema that are read. They are plain types, since the package publishes them.

// prettier-ignore
export const TYPES = [
  'string', 'integer', 'number', 'year', 'boolean', 'date', 'datetime', 'time',
  'any', 'yearmonth', 'duration', 'object', 'array', 'list', 'geopoint', 'geojson',
] as const;

type Scalar = string | number | boolean;
type Bound = number | string;
export type Labelled = (Scalar | { value: Scalar })[];

export interface FieldDescriptor {
  name: string;
  type?: (typeof TYPES)[number];
  format?: string;
  decimalChar?: '.' | ',';
  decimals?: number;
  padding?: number;
  trueValues?: string[];
  falseValues?: string[];
  missingValues?: Labelled;
  categories?: Labelled;
  constraints?: {
    required?: boolean;
    unique?: boolean;
    enum?: Scalar[];
    minimum?: Bound;
    maximum?: Bound;
    exclusiveMinimum?: Bound;
    exclusiveMaximum?: Bound;
  };
}

export interface TableSchema {
  description?: string;
  draft?: boolean;
  entity?: string | string[];
  fields: FieldDescriptor[];
  missingValues?: Labelled;
  primaryKey?: string | string[];
}
