// Packs the cells that go on to the next layer, so that those which exited cost nothing more.
// One workgroup copies one cell. Invariant: every entry of `cells` is a cell of `source`.

struct Sizes { numbersEach: u32 }

@group(0) @binding(0) var<uniform> sizes: Sizes;
@group(0) @binding(1) var<storage, read> source: array<f32>;
@group(0) @binding(2) var<storage, read> cells: array<u32>;
@group(0) @binding(3) var<storage, read_write> kept: array<f32>;

const LANES = 64u;

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let start = cells[group.x] * sizes.numbersEach;
  for (var i = lane; i < sizes.numbersEach; i += LANES) {
    kept[group.x * sizes.numbersEach + i] = source[start + i];
  }
}
