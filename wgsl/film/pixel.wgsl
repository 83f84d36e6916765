// The film. Each pixel has a slot in each of a few planes, so that a small picture still has work for every lane of a
// large GPU. Plane p holds samples p, p + planes, p + 2 planes and so on. One invocation at a time adds to a slot, in
// that order, so its sums are the same to the last bit however the work was scheduled.
//
// Each layer has as many planes again, which follow the picture's. Only its colour is used.
import package::core::math::luminance;

// New samples gather in `recent`, and move to `settled` this many at a time. Adding each straight to a large sum would
// round it away; compensated summation is undone by compilers that reorder arithmetic.
const SETTLE_AFTER = 256u;

// Checkpoints store this as it is.
struct Slot {
  // Premultiplied colour and alpha.
  settled: vec4f,
  recent: vec4f,
  // Of the samples' luminances.
  squares: f32,
  @size(8) count: f32,
  // In plane 0: not 0 once adaptive sampling has stopped at this pixel.
  finished: u32,
}

struct FilmLayout {
  // The film may be one tile of a larger picture.
  origin: vec2u,
  size: vec2u,
  planes: u32,
  // The others hold no sample yet.
  usedPlanes: u32,
  // Where the picture, or the layer that is being read, starts.
  firstPlane: u32,
}

var<uniform> filmLayout: FilmLayout;
var<storage, read_write> film: array<Slot>;

struct Sums {
  colour: vec4f,
  squares: f32,
  count: f32,
}

// `pixel` counts from the film's corner, here and below.
fn slotOf(pixel: vec2u, plane: u32) -> u32 {
  return (plane * filmLayout.size.y + pixel.y) * filmLayout.size.x + pixel.x;
}

fn layerSlot(slot: u32, layer: u32) -> u32 {
  return slot + slotOf(vec2u(0u), (layer + 1u) * filmLayout.planes);
}

fn isFinished(pixel: vec2u) -> bool {
  return film[slotOf(pixel, 0u)].finished != 0u;
}

fn addSample(sums: Sums, value: vec4f) -> Sums {
  return Sums(sums.colour + value, sums.squares + luminance(value.rgb) * luminance(value.rgb), sums.count + 1.0);
}

// To add samples to, up to the next multiple of SETTLE_AFTER.
fn openSlot(slot: u32) -> Sums {
  return Sums(film[slot].recent, film[slot].squares, film[slot].count);
}

fn closeSlot(slot: u32, sums: Sums) {
  let settles = u32(sums.count) % SETTLE_AFTER == 0u;
  if (settles) { film[slot].settled += sums.colour; }
  film[slot].recent = select(sums.colour, vec4f(0.0), settles);
  film[slot].squares = sums.squares;
  film[slot].count = sums.count;
}

// The most samples that a slot with `count` may have when it is next closed.
fn settlingCount(count: u32) -> u32 {
  return (count | (SETTLE_AFTER - 1u)) + 1u;
}

fn pixelSums(pixel: vec2u) -> Sums {
  var sums: Sums;
  for (var plane = 0u; plane < filmLayout.usedPlanes; plane++) {
    let slot = film[slotOf(pixel, filmLayout.firstPlane + plane)];
    sums = Sums(sums.colour + (slot.settled + slot.recent), sums.squares + slot.squares, sums.count + slot.count);
  }
  return sums;
}

fn meanOf(sums: Sums) -> vec4f {
  return sums.colour / max(sums.count, 1.0);
}
