// Values and gradients between voxels. The filter is NEAREST, B_SPLINE, SINC, or else trilinear.
import package::core::math::PI;
import package::core::scene::scene;
import package::integrators::ray_march::settings::work;
import package::media::grid::{sampleLinear, sampleNearest, worldGradient};
import package::media::missing::{isMissing, sampleSubstituted};

fn valueAt(volume: u32, index: vec3f) -> f32 {
  @if(NEAREST) { return sampleNearest(volume, index); }
  @if(B_SPLINE) { return sampleBSpline(volume, index); }
  @if(SINC) { return sampleSinc(volume, index).w; }
  @if(!NEAREST && !B_SPLINE && !SINC) { return sampleLinear(volume, index); }
}

// Per world unit.
fn gradientAt(volume: u32, index: vec3f) -> vec3f {
  work += 6;
  @if(NEAREST) { return worldGradient(volume, round(index)); }
  @if(B_SPLINE) {
    var perVoxel = vec3f(0.0);
    for (var axis = 0; axis < 3; axis++) {
      let unit = vec3f(vec3i(axis) == vec3i(0, 1, 2));
      perVoxel += unit * (sampleBSpline(volume, index + 0.5 * unit) - sampleBSpline(volume, index - 0.5 * unit));
    }
    return (scene.grids[volume].worldToIndex * perVoxel).xyz;
  }
  @if(SINC) { return (scene.grids[volume].worldToIndex * sampleSinc(volume, index).xyz).xyz; }
  @if(!NEAREST && !B_SPLINE && !SINC) { return worldGradient(volume, index); }
}

// The cubic B-spline at a distance in voxels.
fn bSpline(offset: vec3f) -> vec3f {
  let outer = max(2.0 - abs(offset), vec3f(0.0));
  let inner = max(1.0 - abs(offset), vec3f(0.0));
  return (outer * outer * outer - 4.0 * inner * inner * inner) / 6.0;
}

// All 64 weights are positive, so eight trilinear look-ups can stand for them (Sigg and Hadwiger 2005).
fn sampleBSpline(volume: u32, index: vec3f) -> f32 {
  work += 8;
  let voxel = floor(index);
  let offset = index - voxel;
  let upperWeight = bSpline(offset - 1.0) + bSpline(offset - 2.0);
  let a = voxel - bSpline(offset + 1.0) / (1.0 - upperWeight);
  let b = voxel + 1.0 + bSpline(offset - 2.0) / upperWeight;
  var centre = 0.0;
  @if(MISSING) { centre = sampleLinear(volume, index); }
  let square = mix(squareOf(volume, a.xy, b.xy, a.z, centre), squareOf(volume, a.xy, b.xy, b.z, centre), upperWeight.z);
  let edge = mix(square.xy, square.zw, upperWeight.y);
  return mix(edge.x, edge.y, upperWeight.x);
}

// In the wide filters, missing voxels count as the trilinear value at the filter's `centre`.
fn tapAt(volume: u32, index: vec3f, centre: f32) -> f32 {
  @if(MISSING) { return sampleSubstituted(volume, index, centre); }
  @if(!MISSING) { return sampleLinear(volume, index); }
}

fn squareOf(volume: u32, a: vec2f, b: vec2f, z: f32, centre: f32) -> vec4f {
  return vec4f(
    tapAt(volume, vec3f(a, z), centre),
    tapAt(volume, vec3f(b.x, a.y, z), centre),
    tapAt(volume, vec3f(a.x, b.y, z), centre),
    tapAt(volume, vec3f(b, z), centre),
  );
}

const SINC_TAPS = 6;

// Blackman's window leaves far less ripple in the gradient of a ramp than Lanczos's does.
fn windowedSinc(offset: vec3f) -> vec3f {
  let angle = PI * max(abs(offset), vec3f(1e-4));
  let cosine = cos(min(angle / 3.0, vec3f(PI)));
  // WGSL's sine is only accurate in absolute terms.
  let sinc = select(sin(angle) / angle, 1.0 - angle * angle / 6.0, angle < vec3f(0.2));
  return sinc * (0.34 + cosine * (0.5 + 0.16 * cosine));
}

// The gradient per voxel, and the value.
fn sampleSinc(volume: u32, index: vec3f) -> vec4f {
  work += 270;
  let first = floor(index) - 2.0;
  var weights: array<vec3f, SINC_TAPS>;
  var slopes: array<vec3f, SINC_TAPS>;
  var total = vec3f(1e-30);
  for (var tap = 0; tap < SINC_TAPS; tap++) {
    let offset = index - first - f32(tap);
    weights[tap] = windowedSinc(offset);
    slopes[tap] = 10.0 * (windowedSinc(offset + 0.05) - windowedSinc(offset - 0.05));
    total += weights[tap];
  }
  // Summing differences keeps uniform data exactly uniform.
  var base = sampleNearest(volume, index);
  @if(MISSING) { base = sampleLinear(volume, index); }
  var sum = vec4f(0.0);
  for (var z = 0; z < SINC_TAPS; z++) {
    for (var y = 0; y < SINC_TAPS; y++) {
      var row = vec2f(0.0);
      for (var x = 0; x < SINC_TAPS; x++) {
        let voxel = first + vec3f(vec3i(x, y, z));
        @if(MISSING) if (isMissing(volume, voxel)) { continue; }
        row += vec2f(slopes[x].x, weights[x].x) * (sampleNearest(volume, voxel) - base);
      }
      let weight = vec2f(weights[y].y, weights[z].z);
      sum += row.xyyy * vec4f(weight.x, slopes[y].y, weight.xx) * vec4f(weight.yy, slopes[z].z, weight.y);
    }
  }
  return sum / (total.x * total.y * total.z) + vec4f(0.0, 0.0, 0.0, base);
}
