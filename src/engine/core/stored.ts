/** What a saved generator can hold: JSON with typed arrays among its leaves. It is data, and never code. */
export type Stored =
  | null
  | boolean
  | number
  | string
  | Uint8Array
  | Int32Array
  | Float32Array
  | Float64Array
  | readonly Stored[]
  | { readonly [key: string]: Stored | undefined };
