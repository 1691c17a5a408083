// One step of masked diffusion: each slot whose turn it is draws a token. One thread writes one slot.
// A token whose weight is zero is never drawn, whatever the rounding.

struct Sizes { slots: u32, key: u32, vocabulary: u32, turn: u32 }

@group(0) @binding(0) var<uniform> sizes: Sizes;
@group(0) @binding(1) var<storage, read> tokens: array<f32>;
@group(0) @binding(2) var<storage, read> turns: array<f32>;
@group(0) @binding(3) var<storage, read> logits: array<f32>;
@group(0) @binding(4) var<storage, read_write> next: array<f32>;

@compute @workgroup_size(LANES)
fn main(thread: Thread) {
  let slot = indexOf(thread);
  if (slot >= sizes.slots) { return; }
  next[slot] = tokens[slot];
  if (turns[slot] != f32(sizes.turn)) { return; }

  let first = slot * sizes.vocabulary;
  var largest = logits[first];
  for (var i = 1u; i < sizes.vocabulary; i++) { largest = max(largest, logits[first + i]); }
  var total = 0.0;
  for (var i = 0u; i < sizes.vocabulary; i++) { total += exp(logits[first + i] - largest); }
  let mark = total * uniformAt(sizes.key, slot);
  var passed = 0.0;
  for (var i = 0u; i < sizes.vocabulary && passed <= mark; i++) {
    let weight = exp(logits[first + i] - largest);
    if (weight > 0.0) { next[slot] = f32(i); }
    passed += weight;
  }
}
