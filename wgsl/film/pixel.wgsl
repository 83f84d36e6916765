// New samples gather in `recent` and move to `settled` a few hundred at a time. Adding each straight to a large sum
// would round it away; compensated summation is undone by compilers that reorder arithmetic.
struct Pixel {
  settled: vec4f,
  recent: vec4f,
  squares: f32,
  count: f32,
  recentCount: f32,
  // Not 0 once adaptive sampling has stopped here.
  finished: u32,
}

@group(0) @binding(14) var<storage, read_write> film: array<Pixel>;

fn meanOf(pixel: Pixel) -> vec4f {
  return (pixel.settled + pixel.recent) / max(pixel.count, 1.0);
}
