// Fills an array with noise. One thread writes one cell.

struct Sizes { cells: u32, key: u32, isNormal: u32, scale: f32 }

@group(0) @binding(0) var<uniform> sizes: Sizes;
@group(0) @binding(1) var<storage, read_write> noise: array<f32>;

@compute @workgroup_size(LANES)
fn main(thread: Thread) {
  let cell = indexOf(thread);
  if (cell >= sizes.cells) { return; }
  if (sizes.isNormal == 1u) {
    noise[cell] = sizes.scale * normalAt(sizes.key, cell);
  } else {
    noise[cell] = sizes.scale * uniformAt(sizes.key, cell);
  }
}
