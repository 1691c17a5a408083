// For each query, its `each` nearest donors. One workgroup serves one query.
//
// The pool is scanned in tiles. A donor nearer than the current `each`-th joins a list in workgroup
// memory, and the list is sorted and cut back whenever another tile might not fit. No matrix of
// distances is ever stored.
//
// Invariants:
// - each <= CAPACITY - TILE, so a tile always fits after a cut.
// - Distances are finite and not negative, so their bits order as they do.
// - Ties go to the earlier donor: the result does not depend on the order in which lanes append.

struct Sizes { donors: u32, stride: u32, termsEach: u32, each: u32 }
struct Term { plane: u32, value: f32, weight: f32 }
struct Entry { distanceBits: u32, donor: u32 }

@group(0) @binding(0) var<uniform> sizes: Sizes;
@group(0) @binding(1) var<storage, read> moments: array<f32>;
@group(0) @binding(2) var<storage, read> terms: array<Term>;
@group(0) @binding(3) var<storage, read_write> nearest: array<Entry>;

const LANES = 128u;
const TILE = 256u;
const CAPACITY = 512u;
const NONE = 0xffffffffu;

var<workgroup> list: array<Entry, CAPACITY>;
var<workgroup> listed: atomic<u32>;
var<workgroup> listedForAll: u32;

fn distanceTo(query: u32, donor: u32) -> f32 {
  var total = 0.0;
  for (var i = 0u; i < sizes.termsEach; i++) {
    let term = terms[query * sizes.termsEach + i];
    if (term.weight <= 0.0) { break; }
    let at = 2u * term.plane * sizes.stride + donor;
    let gap = moments[at] - term.value;
    total += term.weight * (gap * gap + moments[at + sizes.stride]);
  }
  return total;
}

fn comesAfter(a: Entry, b: Entry) -> bool {
  return a.distanceBits > b.distanceBits || (a.distanceBits == b.distanceBits && a.donor > b.donor);
}

// A bitonic sort of the first `count` entries, padded to a power of two.
fn sortList(lane: u32, count: u32) {
  let padded = 2u << firstLeadingBit(max(count, 2u) - 1u);
  for (var i = count + lane; i < padded; i += LANES) { list[i] = Entry(NONE, NONE); }
  for (var run = 2u; run <= padded; run *= 2u) {
    for (var reach = run / 2u; reach > 0u; reach /= 2u) {
      workgroupBarrier();
      for (var pair = lane; pair < padded / 2u; pair += LANES) {
        let low = 2u * pair - (pair & (reach - 1u));
        let a = list[low];
        let b = list[low + reach];
        if (comesAfter(a, b) == ((low & run) == 0u)) {
          list[low] = b;
          list[low + reach] = a;
        }
      }
    }
  }
  workgroupBarrier();
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let query = group.x;
  var limit = NONE;
  for (var tile = 0u; tile < sizes.donors; tile += TILE) {
    for (var donor = tile + lane; donor < min(tile + TILE, sizes.donors); donor += LANES) {
      let bits = bitcast<u32>(distanceTo(query, donor));
      if (bits < limit) { list[atomicAdd(&listed, 1u)] = Entry(bits, donor); }
    }
    workgroupBarrier();
    if (lane == 0u) { listedForAll = atomicLoad(&listed); }
    let count = workgroupUniformLoad(&listedForAll);
    if (count > CAPACITY - TILE || tile + TILE >= sizes.donors) {
      sortList(lane, count);
      limit = list[sizes.each - 1u].distanceBits;
      if (lane == 0u) { atomicStore(&listed, sizes.each); }
      workgroupBarrier();
    }
  }
  for (var rank = lane; rank < sizes.each; rank += LANES) { nearest[query * sizes.each + rank] = list[rank]; }
}
