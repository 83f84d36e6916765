// The two biased ways for light to leave a solid: the diffused walk, and the dipole in place of a walk.
import package::core::geometry::{Ray, pointOn};
import package::core::math::{aroundAxis, directionAround};
import package::core::sampler::{get1D, get2D};
import package::core::scene::scene;
import package::core::spectrum::Spectrum;
import package::media::medium::OPEN_AIR;
import package::surfaces::dielectric::fresnel;
import package::surfaces::dipole::{dipoleAreaPdf, dipoleReflectance, sampleDipoleRadius};
import package::surfaces::interaction::{DIFFUSE_EXIT, Interaction, LAMBERTIAN};
import package::surfaces::solids::{DIPOLE_PROFILE, bisect, isInsideSolid, solidNormal};

const PROBE_STEPS = 16;
// For the two tangents and the normal.
const AXIS_PMF = vec3f(0.25, 0.25, 0.5);

// Fresnel's law still decides whether light gets out, but either way it goes on diffusely.
fn diffusedExit(boundary: Interaction) -> Interaction {
  var at = boundary;
  at.kind = LAMBERTIAN;
  if (get1D() >= fresnel(-dot(boundary.incident, boundary.normal), boundary.eta)) {
    at.kind = DIFFUSE_EXIT;
    at.normal = -boundary.normal;
    at.solid = OPEN_AIR;
    at.eta = 1.0 / boundary.eta;
    at.albedo = Spectrum(at.eta * at.eta);
  }
  return at;
}

fn usesDipole(solid: i32) -> bool {
  @if(DIPOLE) { return solid != OPEN_AIR && scene.boundaries[solid].subsurface == DIPOLE_PROFILE; }
  @else { return false; }
}

// Steps are shortest near the entry, where nearly all of the light comes out.
fn probeDistance(i: u32, step: i32) -> f32 {
  let fraction = f32(step) / f32(PROBE_STEPS);
  return scene.boundaries[i].diameter * fraction * fraction * fraction;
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
      if (get1D() * crossings < 1.0) {
        chosen = step;
        chosenStartsInside = wasInside;
      }
    }
    wasInside = isInside;
  }
  let span = vec2f(probeDistance(i, chosen - 1), probeDistance(i, chosen));
  return vec4f(pointOn(probe, bisect(i, probe, span, chosenStartsInside)), crossings);
}

// Where light that enters at `entry` comes out. A probe along one of three axes finds the surface at a sampled distance
// (King et al. 2013).
fn sampleDipoleExit(i: u32, entry: vec3f) -> Interaction {
  let reducedSigmaS = scene.media[i].sigmaS * (1.0 - scene.boundaries[i].meanCosine);
  let sigmaA = scene.media[i].sigmaT - scene.media[i].sigmaS;
  let eta = scene.boundaries[i].ior;

  let normal = solidNormal(i, entry);
  let frame = mat3x3f(aroundAxis(normal, vec3f(1.0, 0.0, 0.0)), aroundAxis(normal, vec3f(0.0, 1.0, 0.0)), normal);
  let u = get2D();
  let axis = select(select(frame[0], frame[1], u.x < 0.25), normal, u.x >= 0.5);
  let radius = sampleDipoleRadius(reducedSigmaS, sigmaA, eta, get2D());
  let found = probeSurface(i, Ray(entry + radius * directionAround(axis, 0.0, u.y), axis));
  if (found.w == 0.0) { return Interaction(); }

  var exit: Interaction;
  exit.kind = DIFFUSE_EXIT;
  exit.position = found.xyz;
  exit.normal = solidNormal(i, exit.position);
  exit.rayOffset = scene.boundaries[i].rayOffset;
  exit.eta = eta;

  // Any of the three axes could have found this point.
  let offset = (exit.position - entry) * frame;
  let pdfs = vec3f(
    dipoleAreaPdf(length(offset.yz), reducedSigmaS, sigmaA, eta),
    dipoleAreaPdf(length(offset.xz), reducedSigmaS, sigmaA, eta),
    dipoleAreaPdf(length(offset.xy), reducedSigmaS, sigmaA, eta),
  );
  let pdf = dot(pdfs * AXIS_PMF, abs(exit.normal * frame)) / found.w;
  exit.albedo = eta * eta * dipoleReflectance(length(offset), reducedSigmaS, sigmaA, eta) / max(pdf, 1e-30);
  exit.solid = OPEN_AIR;
  return exit;
}
