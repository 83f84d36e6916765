// A pass over the film, some bands of 8 rows at a time, as src/render/row-sweep.ts hands them out.
import package::film::pixel::filmLayout;

struct Bands {
  // They count through the film, and then through its planes.
  first: u32,
  // Neighbours in the count are this far apart in the film, so that any few cost about as much as any others.
  stride: u32,
}

var<uniform> bands: Bands;

// An invocation's pixel, which may lie past the film's edge, and in z its plane.
fn sweptPixel(id: vec3u) -> vec3u {
  let perPlane = (filmLayout.size.y + 7u) / 8u;
  let band = bands.first + id.y / 8u;
  return vec3u(id.x, 8u * (band % perPlane * bands.stride % perPlane) + id.y % 8u, band / perPlane);
}
