// The dipole approximation in place of a random walk: where does light that enters a solid come out? A probe along
// one of three axes finds the surface at a sampled distance (King et al. 2013).
import package::core::geometry::{Ray, pointOn};
import package::core::math::{aroundAxis, directionAround};
import package::core::sampler::{draw, draw2};
import package::core::scene::scene;
import package::integrators::path::state::path;
import package::integrators::path::vertex::{DIFFUSE_EXIT, Vertex};
import package::surfaces::dipole::{dipoleAreaPdf, dipoleReflectance, sampleDipoleRadius};
import package::surfaces::solids::{DIPOLE_PROFILE, OPEN_AIR, bisect, isInsideSolid, solidNormal};

const PROBE_STEPS = 16;
// For the two tangents and the normal.
const AXIS_CHANCES = vec3f(0.25, 0.25, 0.5);

fn usesDipole(solid: i32) -> bool {
  @if(DIPOLE) { return solid != OPEN_AIR && scene.boundaries[solid].subsurface == DIPOLE_PROFILE; }
  @else { return false; }
}

// Steps are shortest near the entry, where nearly all of the light comes out.
fn probeDistance(i: u32, step: i32) -> f32 {
  let share = f32(step) / f32(PROBE_STEPS);
  return scene.boundaries[i].diameter * share * share * share;
}

// One of the probe's crossings of the surface, picked evenly, and in w how many there are.
fn probeSurface(i: u32, probe: Ray) -> vec4f {
  var crossings = 0.0;
  var chosen = 0;
  var chosenStartsInside = false;
  var wasInside = false;
  for (var step = -PROBE_STEPS; step <= PROBE_STEPS; step++) {
    let isInside = isInsideSolid(i, pointOn(probe, probeDistance(i, step)));
    if (isInside != wasInside) {
      crossings += 1.0;
      if (draw() * crossings < 1.0) {
        chosen = step;
        chosenStartsInside = wasInside;
      }
    }
    wasInside = isInside;
  }
  let span = vec2f(probeDistance(i, chosen - 1), probeDistance(i, chosen));
  return vec4f(pointOn(probe, bisect(i, probe, span, chosenStartsInside)), crossings);
}

fn leaveByDipole(i: u32, entry: vec3f) -> Vertex {
  let scattering = scene.media[i].scattering * (1.0 - scene.boundaries[i].meanCosine);
  let absorption = scene.media[i].extinction - scene.media[i].scattering;
  let eta = scene.boundaries[i].ior;

  let normal = solidNormal(i, entry);
  let frame = mat3x3f(aroundAxis(normal, vec3f(1.0, 0.0, 0.0)), aroundAxis(normal, vec3f(0.0, 1.0, 0.0)), normal);
  let u = draw2();
  let axis = select(select(frame[0], frame[1], u.x < 0.25), normal, u.x >= 0.5);
  let radius = sampleDipoleRadius(scattering, absorption, eta, draw2());
  let found = probeSurface(i, Ray(entry + radius * directionAround(axis, 0.0, u.y), axis));
  if (found.w == 0.0) { return Vertex(); }

  var exit: Vertex;
  exit.kind = DIFFUSE_EXIT;
  exit.position = found.xyz;
  exit.normal = solidNormal(i, exit.position);
  exit.clearance = scene.boundaries[i].clearance;
  exit.eta = eta;

  // Any of the three axes could have found this point.
  let offset = (exit.position - entry) * frame;
  let pdfs = vec3f(
    dipoleAreaPdf(length(offset.yz), scattering, absorption, eta),
    dipoleAreaPdf(length(offset.xz), scattering, absorption, eta),
    dipoleAreaPdf(length(offset.xy), scattering, absorption, eta),
  );
  let pdf = dot(pdfs * AXIS_CHANCES, abs(exit.normal * frame)) / found.w;
  path.throughput *= eta * eta * dipoleReflectance(length(offset), scattering, absorption, eta) / max(pdf, 1e-30);
  path.solid = OPEN_AIR;
  return exit;
}
