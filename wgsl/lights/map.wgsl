// Latitude-longitude maps, one above the other in an atlas. src/optics/environment.ts makes the tables.
import package::core::math::{FAR, PI};
import package::core::spectrum::Spectrum;
import package::lights::table::{Light, LightSample, NOT_A_LAMP};

// Radiance, and the pdf per steradian. Both are constant over a texel.
var mapTexels: texture_2d<f32>;
// Alias tables: one for each row's columns, and below a map one for its rows.
var mapPicks: texture_2d<u32>;

// In texels from the map's top left corner.
fn mapPoint(map: Light, direction: vec3f) -> vec2f {
  let local = direction * mat3x3f(map.right, map.up, map.direction);
  let ahead = select(-local.z, 1e-12, abs(local.z) < 1e-12);
  let latitude = atan2(local.y, max(length(local.xz), 1e-12));
  return (0.5 + vec2f(0.5 * atan2(local.x, ahead), -latitude) / PI) * map.size;
}

fn mapTexel(map: Light, point: vec2f) -> vec4f {
  let texel = textureLoad(mapTexels, vec2i(clamp(point, vec2f(0.0), map.size - 1.0)) + vec2i(0, map.place), 0);
  return vec4f(map.colour * texel.rgb, texel.a);
}

fn smoothMapRadiance(map: Light, direction: vec3f) -> Spectrum {
  let point = mapPoint(map, direction) - 0.5;
  let base = floor(point);
  let weight = point - base;
  let left = select(base.x, map.size.x - 1.0, base.x < 0.0);
  let right = select(base.x + 1.0, 0.0, base.x + 1.0 >= map.size.x);
  let upper = mix(mapTexel(map, vec2f(left, base.y)), mapTexel(map, vec2f(right, base.y)), weight.x);
  let lower = mix(mapTexel(map, vec2f(left, base.y + 1.0)), mapTexel(map, vec2f(right, base.y + 1.0)), weight.x);
  return mix(upper, lower, weight.y).rgb;
}

// An index, and what is left of the random number.
fn pickFromRow(row: i32, count: f32, u: f32) -> vec2f {
  let slot = min(floor(u * count), count - 1.0);
  let rest = min(u * count - slot, 0.999999);
  let entry = textureLoad(mapPicks, vec2i(i32(slot), row), 0).x;
  let aliasThreshold = f32(entry & 0xfffffu) * 0x1p-20f;
  if (rest < aliasThreshold) { return vec2f(slot, rest / aliasThreshold); }
  return vec2f(f32(entry >> 20u), (rest - aliasThreshold) / (1.0 - aliasThreshold));
}

fn sampleMap(map: Light, u: vec2f) -> LightSample {
  let row = pickFromRow(map.place + i32(map.size.y), map.size.y, u.x);
  let column = pickFromRow(map.place + i32(row.x), map.size.x, u.y);
  // Even in solid angle. Going by 1 − |y| keeps the narrow rows at the poles apart.
  let south = 2.0 * row.x >= map.size.y;
  let fromPole = select(row.x, map.size.y - 1.0 - row.x, south);
  let halfSines = sin(0.5 * PI * vec2f(fromPole, fromPole + 1.0) / map.size.y);
  let oneMinusCosine = 2.0 * mix(halfSines.x * halfSines.x, halfSines.y * halfSines.y, row.y);
  let longitude = 2.0 * PI * (column.x + column.y) / map.size.x - PI;
  let sine = sqrt(max(oneMinusCosine * (2.0 - oneMinusCosine), 0.0));
  let level = sine * (sin(longitude) * map.right - cos(longitude) * map.direction);
  let direction = level + select(1.0 - oneMinusCosine, oneMinusCosine - 1.0, south) * map.up;
  let texel = mapTexel(map, vec2f(column.x, row.x));
  return LightSample(direction, FAR, texel.rgb / max(texel.a, 1e-30), texel.a, NOT_A_LAMP);
}
