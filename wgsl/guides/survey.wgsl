// Marches one camera ray through each pixel of some rows, and blends what it finds into the denoiser's guides.
import constants::MEDIUM_COUNT;
import package::camera::{camera, cameraRay};
import package::dielectric::fresnel;
import package::film::guide::{Guide, guides};
import package::geometry::{Ray, pointOn};
import package::grid::{toIndex, worldGradient};
import package::guides::shade::{lightAt, opennessAt, sunDither};
import package::lights::{backgroundRadiance, hitAreaLights};
import package::majorant::{segmentAt, toCellRay};
import package::math::{FAR, average, directionAround, luminance};
import package::medium::{GRID, media, mediumAt};
import package::path::backdrop::backdrop;
import package::path::obstacles::{AREA_LIGHT, Obstacle, SOLID, SURFACE, firstObstacle};
import package::solids::{OPEN_AIR, bisect, boundaries, isosurfaceBefore, solidNormal};
import package::surfaces::{snapToSurface, surfaces};
import package::tracking::flightSpan;

struct Survey {
  filmOrigin: vec2u,
  filmSize: vec2u,
  firstRow: u32,
  endRow: u32,
  // Counts the rays that each pixel has had.
  index: u32,
}

@group(0) @binding(0) var<uniform> survey: Survey;

const MOST_STEPS = 384;
const FEWEST_STEPS = 24.0;
const LEAST_TRANSMITTANCE = 2e-3;
// Fog in a shape is cheap to shade, and has shafts of light all along a ray.
@if(!SHAPES) const SHADED_POINTS = 3;
@if(SHAPES && GRIDS) const SHADED_POINTS = 12;
@if(SHAPES && !GRIDS) const SHADED_POINTS = 48;

// Distances along the ray, at even steps of its opacity.
var<private> shadedPoints: array<f32, SHADED_POINTS>;

struct March {
  transmittance: vec3f,
  emission: vec3f,
  // These two are weighted by opacity.
  albedo: vec3f,
  depth: f32,
  obstacle: Obstacle,
}

fn finestVoxel() -> f32 {
  var size = FAR;
  for (var i = 0u; i < MEDIUM_COUNT; i++) { size = min(size, select(FAR, media[i].voxelSize, media[i].form == GRID)); }
  return size;
}

// Notes where the opacity passes `levels.x`, and every `levels.y` after that, and stops once it has enough points.
fn march(ray: Ray, obstacle: Obstacle, levels: vec2f, jitter: f32) -> March {
  var found = March(vec3f(1.0), vec3f(0.0), vec3f(0.0), 0.0, obstacle);
  let span = flightSpan(ray, obstacle.distance, OPEN_AIR);
  let inner = Ray(pointOn(ray, span.x), ray.direction);
  let cells = toCellRay(inner);
  let end = span.y - span.x;
  let shortest = max(min(0.6 * finestVoxel(), end / FEWEST_STEPS), end / f32(MOST_STEPS - 64));
  var distance = 0.0;
  var longest = FAR;
  var noted = 0;
  for (var step = 0; step < MOST_STEPS && distance < end && noted < SHADED_POINTS; step++) {
    if (average(found.transmittance) < LEAST_TRANSMITTANCE) { break; }
    let segment = segmentAt(inner, cells, distance);
    var size = min(clamp(0.7 / max(segment.majorant, 1e-20), shortest, 3.0 * shortest), min(longest, end - distance));
    let middle = distance + jitter * size;
    if (segment.majorant <= 0.0) { size = min(segment.end, end) - distance; }
    @if(ISOSURFACES) {
      let crossed = isosurfaceBefore(pointOn(inner, distance + size), OPEN_AIR);
      if (crossed != OPEN_AIR) {
        let reached = bisect(u32(crossed), inner, vec2f(distance, distance + size), false);
        found.obstacle = Obstacle(span.x + reached, SOLID, u32(crossed));
        break;
      }
    }
    if (segment.majorant > 0.0) {
      let here = mediumAt(pointOn(inner, middle), 0x80000000u);
      let depth = here.extinction * size;
      // A scan's colour changes within a voxel of its surface, so a step that runs into one is taken again, shorter.
      @if(CLASSIFIED) {
        let isTooLong = average(depth * found.transmittance) > 0.3 && size > 0.2 * shortest;
        longest = size * select(1.3, 0.3, isTooLong);
        if (isTooLong) { continue; }
      }
      let meanPassed = select((1.0 - exp(-depth)) / depth, 1.0 - 0.5 * depth, depth < vec3f(1e-3));
      let seen = found.transmittance * meanPassed * size;
      let before = 1.0 - average(found.transmittance);
      let stopped = average(seen * here.extinction);
      found.emission += seen * here.emission;
      found.albedo += seen * here.scattering;
      found.depth += stopped * (span.x + middle);
      found.transmittance *= exp(-depth);
      for (; noted < SHADED_POINTS; noted++) {
        let level = levels.x + levels.y * f32(noted);
        if (level > before + stopped) { break; }
        let into = log((1.0 - before) / max(1.0 - level, 1e-6)) / max(average(depth), 1e-20);
        shadedPoints[noted] = span.x + distance + size * saturate(into);
      }
    }
    distance += size;
  }
  // What is left of an opaque ray must not let the sun through.
  found.transmittance *= smoothstep(LEAST_TRANSMITTANCE, 4.0 * LEAST_TRANSMITTANCE, average(found.transmittance));
  return found;
}

// Direct light, diffused light and openness at a point of a medium.
fn shadeMedium(ray: Ray, distance: f32, u: vec3f) -> vec3f {
  var position = pointOn(ray, distance);
  var normal = vec3f(0.0);
  var gloss = 0.0;
  @if(CLASSIFIED) {
    let i = mediumAt(position, 0x80000000u).medium;
    let gradient = worldGradient(i, toIndex(i, position));
    let steepness = max(length(gradient), 1e-20);
    let likeness = media[i].surfaceChance * smoothstep(0.0, media[i].surfaceGradient, steepness);
    normal = faceForward(gradient, ray.direction, gradient) * (likeness / steepness);
    position += media[i].voxelSize * normal;
    gloss = media[i].gloss;
  }
  var outward = 0.6 * camera.up - 0.3 * ray.direction;
  // A surface is lit from all over its hemisphere.
  @if(CLASSIFIED) {
    outward = mix(outward, normal + 0.95 * directionAround(camera.forward, 2.0 * u.x - 1.0, u.y), length(normal));
  }
  let openness = opennessAt(position, normalize(outward + 1e-9), u.z) * (1.0 + 0.5 * dot(normal, camera.up));
  return vec3f(lightAt(Ray(position, ray.direction), normal, gloss, u, true), openness);
}

// Adds what lies behind the volumes.
fn addObstacle(guide: ptr<function, Guide>, ray: Ray, found: March, u: vec3f) {
  let obstacle = found.obstacle;
  let behind = backdrop(ray.direction);
  var glow = behind.rgb;
  @if(AREA_LIGHTS) if (obstacle.kind == AREA_LIGHT) { glow = hitAreaLights(ray).radiance; }
  @if(SURFACES || SOLIDS) if (obstacle.kind == SURFACE || obstacle.kind == SOLID) {
    var position = pointOn(ray, obstacle.distance);
    var normal: vec3f;
    var albedo = vec3f(1.0);
    var mirrored = 0.0;
    glow = vec3f(0.0);
    @if(SOLIDS) if (obstacle.kind == SOLID) {
      normal = solidNormal(obstacle.index, position);
      let boundary = boundaries[obstacle.index];
      position += 50.0 * boundary.clearance * normal;
      let shine = f32(boundary.roughness < 0.12) * fresnel(-dot(ray.direction, normal), boundary.ior);
      mirrored = shine * luminance(backgroundRadiance(reflect(ray.direction, normal)));
    }
    @if(SURFACES) if (obstacle.kind == SURFACE) {
      let surface = surfaces[obstacle.index];
      let point = snapToSurface(obstacle.index, position);
      normal = faceForward(point.normal, ray.direction, point.normal);
      position = point.position + point.clearance * normal;
      albedo = select(surface.albedo, behind.rgb, surface.catchesShadows != 0u && behind.a > 0.0);
      glow = surface.emission;
    }
    let share = average(found.transmittance);
    let light = lightAt(Ray(position, ray.direction), normal, 0.0, u, false);
    (*guide).albedo += vec4f(found.transmittance * albedo, share);
    (*guide).rest += share * vec4f(1.0, light.x, 0.0, 0.0);
    @if(BODIES) { (*guide).rest.w += share * (1.0 + dot(normal, 0.8 * camera.up + 0.5 * camera.right)); }
    // A solid is shaded as a volume is too, since its light is diffused.
    if (obstacle.kind == SOLID) {
      (*guide).volume += share * vec4f(1.0, mirrored, dot(normal, camera.right), dot(normal, camera.up));
      (*guide).rest.z += share * obstacle.distance;
    }
  }
  (*guide).unscattered += vec4f(found.transmittance * glow, behind.a);
}

fn surveyRay(ray: Ray, u: vec4f) -> Guide {
  let obstacle = firstObstacle(ray, OPEN_AIR);
  let found = march(ray, obstacle, vec2f(2.0), u.w);
  let opacity = 1.0 - average(found.transmittance);
  var guide: Guide;
  guide.unscattered = vec4f(found.emission, 0.0);
  guide.albedo = vec4f(found.albedo, opacity);
  guide.volume.x = opacity;
  guide.rest = vec4f(0.0, 0.0, found.depth, luminance(found.emission));
  if (opacity > 1e-4) {
    march(ray, obstacle, vec2f(u.z, 1.0) * min(opacity, 1.0 - 4.0 * LEAST_TRANSMITTANCE) / f32(SHADED_POINTS), u.w);
    for (var i = 0; i < SHADED_POINTS; i++) {
      let shade = shadeMedium(ray, shadedPoints[i], fract(u.xyw + f32(i) * vec3f(0.382, 0.618, 0.333)));
      guide.volume += vec4f(0.0, shade) * (opacity / f32(SHADED_POINTS));
    }
  }
  addObstacle(&guide, ray, found, u.xyw);
  return guide;
}

@compute @workgroup_size(8, 8)
fn surveyRows(@builtin(global_invocation_id) id: vec3u) {
  let pixel = id.xy + vec2u(0u, survey.firstRow);
  if (pixel.x >= survey.filmSize.x || pixel.y >= survey.endRow) { return; }
  // Every pixel has the same numbers, which start in the middle: the errors are then smooth, and not more noise.
  // After it they come in opposite pairs, which keeps the guides centred on the film.
  let count = f32(survey.index);
  let turn = ceil(0.5 * count) * select(-1.0, 1.0, (survey.index & 1u) == 1u);
  let place = vec2f(survey.filmOrigin + pixel);
  let u = fract(0.5 + turn * vec4f(0.2928932, 0.2360680, 0.3819660, 0.3660254));
  sunDither = place * mat2x2f(0.7548777, 0.5698403, 0.4142136, 0.2360680);
  let lens = vec2f(f32(reverseBits(survey.index) >> 8u) * 0x1p-24f, fract(0.618034 * count));
  let ray = cameraRay(place + fract(0.5 + turn * vec2f(0.3247180, 0.8090170)), lens);
  let fresh = surveyRay(ray, u);
  let slot = pixel.y * survey.filmSize.x + pixel.x;
  var old = fresh;
  if (survey.index > 0u) { old = guides[slot]; }
  let share = 1.0 / (count + 1.0);
  guides[slot] = Guide(
    mix(old.unscattered, fresh.unscattered, share),
    mix(old.albedo, fresh.albedo, share),
    mix(old.volume, fresh.volume, share),
    mix(old.rest, fresh.rest, share)
  );
}
