/** The text of a file, inlined by Vite. */
declare module '*?raw' {
  const text: string;
  export default text;
}

/** An AssemblyScript file compiled to WebAssembly, in base 64. See scripts/assemblyscript.ts. */
declare module '*?wasm' {
  const base64: string;
  export default base64;
}

/** The same, with relaxed SIMD. */
declare module '*?wasm-relaxed' {
  const base64: string;
  export default base64;
}
