// One step of categorical diffusion: softmax, posterior, an optional draw, and the clamping of known cells.
// One thread writes all the levels of one cell, and they sum to 1.
// Invariant: `starts` rises from 0, and has an entry for each column and one for the row's end.

struct Sizes { cells: u32, key: u32, columns: u32, draws: u32 }
struct Step { keep: f32, trust: f32, starts: array<f32> }

@group(0) @binding(0) var<uniform> sizes: Sizes;
@group(0) @binding(1) var<storage, read> step: Step;
@group(0) @binding(2) var<storage, read> state: array<f32>;
@group(0) @binding(3) var<storage, read> logits: array<f32>;
@group(0) @binding(4) var<storage, read> mask: array<f32>;
@group(0) @binding(5) var<storage, read_write> next: array<f32>;

@compute @workgroup_size(LANES)
fn main(thread: Thread) {
  let cell = indexOf(thread);
  if (cell >= sizes.cells) { return; }
  let column = cell % sizes.columns;
  let row = (cell / sizes.columns) * u32(step.starts[sizes.columns]);
  let first = row + u32(step.starts[column]);
  let end = row + u32(step.starts[column + 1u]);
  if (mask[cell] != 0.0) {
    for (var i = first; i < end; i++) { next[i] = state[i]; }
    return;
  }

  var largest = logits[first];
  for (var i = first; i < end; i++) { largest = max(largest, logits[i]); }
  var whole = 0.0;
  for (var i = first; i < end; i++) { whole += exp(logits[i] - largest); }
  let even = 1.0 / f32(end - first);
  var total = 0.0;
  for (var i = first; i < end; i++) {
    let believed = mix(even, exp(logits[i] - largest) / whole, step.trust);
    // The floor keeps the total above zero when the state and the network rule each other out.
    next[i] = mix(even, state[i], step.keep) * believed + 1e-30;
    total += next[i];
  }

  let mark = total * uniformAt(sizes.key, cell);
  var drawn = first;
  for (var passed = next[first]; passed <= mark && drawn + 1u < end; passed += next[drawn]) { drawn++; }
  for (var i = first; i < end; i++) { next[i] = select(next[i] / total, f32(i == drawn), sizes.draws == 1u); }
}
