// SHADOWS and AMBIENT_OCCLUSION. A sample lights just one point of its camera ray, picked by how much of it is seen,
// and sends one ray from there to each light and one to its surroundings. The mean is that of lighting every step.
import package::core::geometry::{Ray, pointOn};
import package::core::math::{FAR, directionAround};
import package::core::random::{hash, latticePoint};
import package::core::scene::scene;
import package::integrators::ray_march::march::{March, advance, beginRay, facingOf};
import package::integrators::ray_march::settings::voxelAlong;
import package::integrators::ray_march::shading::{cueDepth, fromLight, fromSurroundings};
import package::integrators::ray_march::step::Matter;

// A sample's rays, in order. The first measures how much of the background is hidden; the second picks the point.
const MEASURE = 0u;
const PICK = 1u;
const SURROUNDINGS = 2u;
const FIRST_LIGHT = 3u;

// How far a ray starts from its point, in voxels, so that a surface does not shadow itself.
const LIFT = 1.5;

struct Journey {
  facing: vec4f,
  point: Matter,
  leg: u32,
  opacity: f32,
}

fn rayOf(journey: Journey, view: Ray, random: vec2f) -> Ray {
  if (journey.leg <= PICK) { return view; }
  let normal = journey.facing.xyz;
  // Around a sure normal by the cosine; evenly to all sides where there is none.
  var direction = directionAround(normal, mix(2.0 * random.x - 1.0, sqrt(random.x), journey.facing.w), random.y);
  if (journey.leg >= FIRST_LIGHT) {
    let centre = scene.lighting.lights[journey.leg - FIRST_LIGHT].direction;
    direction = directionAround(centre, mix(scene.lighting.softness, 1.0, random.x), random.y);
  }
  let lift = LIFT * journey.facing.w * voxelAlong(journey.point.volume, normal);
  return Ray(pointOn(view, journey.point.distance) + lift * normal, direction);
}

// What the point reflects of the light that the current leg looks for.
fn unoccluded(journey: Journey, toEye: vec3f) -> vec3f {
  if (journey.leg == SURROUNDINGS) { return fromSurroundings(journey.point.colour, journey.facing, toEye); }
  return fromLight(journey.leg - FIRST_LIGHT, journey.point.colour, journey.facing, toEye);
}

// How far the current leg looks.
fn reachOf(journey: Journey, toEye: vec3f) -> f32 {
  if (journey.leg <= PICK) { return FAR; }
  var reach = vec2f(0.0);
  @if(AMBIENT_OCCLUSION) { reach.x = scene.lighting.occlusionRadius; }
  @if(SHADOWS) { reach.y = select(0.0, FAR, any(unoccluded(journey, toEye) > vec3f(0.0))); }
  return select(reach.y, reach.x, journey.leg == SURROUNDINGS);
}

// As `advance`, through all legs. Once it is true, `march` holds the light and transmittance of the camera ray.
fn travel(
  march: ptr<function, March>,
  journey: ptr<function, Journey>,
  view: Ray,
  least: f32,
  phase: f32,
  key: u32,
  sampleIndex: u32,
) -> bool {
  while ((*journey).leg < FIRST_LIGHT + scene.lighting.lightCount) {
    let leg = (*journey).leg;
    let random = latticePoint(hash(key + leg), sampleIndex).xy;
    beginRay(rayOf(*journey, view, random));
    let stop = select(least, min(1.0 - random.x * (*journey).opacity, 0.9999999), leg == PICK);
    if (!advance(march, reachOf(*journey, -view.direction), stop, phase)) { return false; }

    if (leg == MEASURE) { (*journey).opacity = 1.0 - (*march).transmittance; }
    if ((*journey).opacity == 0.0) { break; }
    if (leg == PICK) {
      (*journey).point = (*march).met;
      (*journey).facing = facingOf((*march).met);
    }
    if (leg > PICK) { (*march).light += (*march).transmittance * unoccluded(*journey, -view.direction); }
    (*march).transmittance = 1.0;
    (*march).distance = 0.0;
    (*journey).leg++;
  }
  (*march).light = (*journey).opacity * cueDepth((*march).light, pointOn(view, (*journey).point.distance));
  (*march).transmittance = 1.0 - (*journey).opacity;
  return true;
}
