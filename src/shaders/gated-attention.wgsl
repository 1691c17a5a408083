// sigmoid(g) * softmax(q k' / sqrt(16)) v, among the tokens of each cell, in one pass.
//
// One invocation serves one head of one token, and holds its 16 channels as a 4 by 4 matrix. The
// softmax is taken on the run, four tokens at a time, so no score is ever stored.
//
// Invariants:
// - A token's projections are q, k, v and g in turn, each `heads` matrices long.
// - `tokens` is a multiple of 4.
// - Neighbouring invocations share a cell and a head, so they read the same keys and values together.

struct Sizes { cells: u32, tokens: u32, heads: u32 }

@group(0) @binding(0) var<uniform> sizes: Sizes;
@group(0) @binding(1) var<storage, read> projections: array<mat4x4f>;
@group(0) @binding(2) var<storage, read_write> attended: array<mat4x4f>;

fn score(query: mat4x4f, at: u32) -> f32 {
  let key = projections[at];
  return dot(query[0] * key[0] + query[1] * key[1] + query[2] * key[2] + query[3] * key[3], vec4f(1.0));
}

fn sigmoid(x: vec4f) -> vec4f {
  return 1.0 / (1.0 + exp(-max(x, vec4f(-60.0))));
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let token = id.x % sizes.tokens;
  let head = id.x / sizes.tokens % sizes.heads;
  let cell = id.x / (sizes.tokens * sizes.heads);
  if (cell >= sizes.cells) { return; }

  let step = 4u * sizes.heads;
  let first = cell * sizes.tokens * step + head;
  let query = projections[first + token * step] * 0.25;

  var top = -1e30;
  var total = 0.0;
  var mixed = mat4x4f();
  for (var other = 0u; other < sizes.tokens; other += 4u) {
    let k = first + other * step + sizes.heads;
    let scores = vec4f(score(query, k), score(query, k + step), score(query, k + 2u * step), score(query, k + 3u * step));
    let newTop = max(top, max(max(scores.x, scores.y), max(scores.z, scores.w)));
    let fade = exp(max(top - newTop, -80.0));
    let weights = exp(scores - newTop);
    let v = k + sizes.heads;
    mixed = mixed * fade + projections[v] * weights.x + projections[v + step] * weights.y
      + projections[v + 2u * step] * weights.z + projections[v + 3u * step] * weights.w;
    total = total * fade + dot(weights, vec4f(1.0));
    top = newTop;
  }

  let gates = projections[first + token * step + 3u * sizes.heads];
  mixed *= 1.0 / total;
  attended[(cell * sizes.tokens + token) * sizes.heads + head] = mat4x4f(
    mixed[0] * sigmoid(gates[0]), mixed[1] * sigmoid(gates[1]),
    mixed[2] * sigmoid(gates[2]), mixed[3] * sigmoid(gates[3]));
}
