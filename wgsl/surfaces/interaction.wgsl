// A place where a path changes direction. Phase functions and BSDFs are evaluated and sampled through the same two
// functions.
import package::core::geometry::Ray;
import package::core::math::{PI, directionAround};
import package::core::scene::scene;
import package::core::spectrum::{Spectrum, channelPmfOf, sampleChannel};
import package::media::medium::OPEN_AIR;
import package::phase::air::{evaluateAirPhase, sampleAirCosine};
import package::phase::phase::{evaluatePhase, samplePhaseCosine};
import package::surfaces::dielectric::{dielectricPdf, fresnel, sampleDielectric};
import package::surfaces::dipole::diffuseFresnelTransmittance;
import package::surfaces::glossy::{evaluateGlossy, sampleGlossy};

// Kinds of interaction.
const NO_INTERACTION = 0u;
const PHASE_FUNCTION = 1u;
const LAMBERTIAN = 2u;
const GLOSSY = 3u;
const DIELECTRIC = 4u;
// Light leaves a solid here with no memory of its direction inside.
const DIFFUSE_EXIT = 5u;
const AIR = 6u;

struct Interaction {
  kind: u32,
  medium: u32,
  position: vec3f,
  // The direction in which the path came.
  incident: vec3f,
  // These two are for the side that it came from.
  normal: vec3f,
  solid: i32,
  // How far from the surface new rays start.
  rayOffset: f32,
  // Of a diffuse surface, or of a glossy one's base. In air, the molecules' fraction of the scattering.
  albedo: Spectrum,
  // A boundary's index of refraction on the far side over that on the near side.
  eta: f32,
  // With which each channel's phase function is sampled.
  @if(COLOURED_PHASES) channelPmf: Spectrum,
  // As in a SurfacePoint.
  @if(MESHES) bulge: f32,
  // Whether this is the point of a shadow catcher that the camera sees.
  @if(OBJECT_CATCHERS) catchesShadows: bool,
}

// The phase function, or the BSDF times the cosine, and the pdf with which `sampleDirection` picks the direction.
struct ScatterValue {
  f: Spectrum,
  pdf: f32,
}

struct ScatterSample {
  direction: vec3f,
  // f / pdf.
  weight: Spectrum,
  // 0 at a smooth boundary.
  pdf: f32,
}

fn spawnRay(at: Interaction, direction: vec3f) -> Ray {
  var origin = at.position;
  @if(NORMALS) { origin += select(-1.0, 1.0, dot(direction, at.normal) > 0.0) * at.rayOffset * at.normal; }
  return Ray(origin, direction);
}

// Where lights are sampled from.
fn shadingOrigin(at: Interaction) -> vec3f {
  return spawnRay(at, at.normal).origin;
}

fn isTransmission(at: Interaction, direction: vec3f) -> bool {
  return at.kind == DIELECTRIC && dot(direction, at.normal) <= 0.0;
}

// The solid that a ray in this direction is inside.
fn solidToward(at: Interaction, direction: vec3f) -> i32 {
  @if(SOLIDS) if (isTransmission(at, direction)) { return select(OPEN_AIR, i32(at.medium), at.solid == OPEN_AIR); }
  return at.solid;
}

// Radiance is η² greater in the denser medium.
fn radianceScale(at: Interaction, direction: vec3f) -> Spectrum {
  return Spectrum(select(1.0, 1.0 / (at.eta * at.eta), isTransmission(at, direction)));
}

fn phaseOf(at: Interaction) -> u32 {
  @if(SEVERAL_MEDIA) { return at.medium; }
  @else { return 0u; }
}

fn followThroughput(at: ptr<function, Interaction>, beta: Spectrum) {
  @if(COLOURED_PHASES) { at.channelPmf = channelPmfOf(beta); }
}

fn isOnSurface(at: Interaction) -> bool {
  @if(ATMOSPHERE) if (at.kind == AIR) { return false; }
  return at.kind != PHASE_FUNCTION;
}

fn evaluateScattering(at: Interaction, direction: vec3f) -> ScatterValue {
  let cosine = max(0.0, dot(direction, at.normal));
  @if(SURFACES || DIFFUSE_EXITS) if (at.kind == LAMBERTIAN) {
    return ScatterValue(at.albedo * (cosine / PI), cosine / PI);
  }
  @if(CLASSIFIED) if (at.kind == GLOSSY) {
    let value = evaluateGlossy(at.incident, direction, at.normal, at.albedo, scene.media[at.medium].gloss);
    // The collision has applied the albedo already, but the coat's highlight is white.
    return ScatterValue(value.rgb / at.albedo, value.w);
  }
  @if(SOLIDS) if (at.kind == DIELECTRIC) {
    let pdf = dielectricPdf(at.incident, direction, at.normal, at.eta, scene.boundaries[at.medium].roughness);
    return ScatterValue(pdf * radianceScale(at, direction), pdf);
  }
  @if(DIFFUSE_EXITS) if (at.kind == DIFFUSE_EXIT) {
    let transmitted = (1.0 - fresnel(cosine, at.eta)) / diffuseFresnelTransmittance(at.eta);
    return ScatterValue(at.albedo * (transmitted * cosine / PI), cosine / PI);
  }
  var phase = evaluatePhase(phaseOf(at), dot(at.incident, direction));
  @if(ATMOSPHERE) if (at.kind == AIR) { phase = evaluateAirPhase(at.albedo, dot(at.incident, direction)); }
  @if(COLOURED_PHASES) { return ScatterValue(phase, dot(phase, at.channelPmf)); }
  @else { return ScatterValue(phase, phase.r); }
}

fn sampleDirection(at: Interaction, u: vec3f) -> ScatterSample {
  @if(SOLIDS) if (at.kind == DIELECTRIC) {
    let picked = sampleDielectric(at.incident, at.normal, at.eta, scene.boundaries[at.medium].roughness, u);
    return ScatterSample(picked.direction, radianceScale(at, picked.direction), picked.pdf);
  }
  var axis = at.incident;
  var channel = Spectrum(1.0, 0.0, 0.0);
  @if(COLOURED_PHASES) { channel = sampleChannel(at.channelPmf, u.z); }
  var cosine = samplePhaseCosine(phaseOf(at), channel, u.x);
  @if(ATMOSPHERE) if (at.kind == AIR) { cosine = sampleAirCosine(dot(at.albedo, channel), u.x); }
  @if(NORMALS) if (isOnSurface(at)) {
    axis = at.normal;
    cosine = sqrt(1.0 - u.x);
  }
  // Rounding would otherwise build up over thousands of bounces.
  var direction = normalize(directionAround(axis, cosine, u.y));
  @if(CLASSIFIED) if (at.kind == GLOSSY) {
    direction = sampleGlossy(at.incident, at.normal, scene.media[at.medium].gloss, u);
  }
  let value = evaluateScattering(at, direction);
  var weight = Spectrum(1.0);
  @if(NORMALS && !COLOURED_PHASES) if (isOnSurface(at)) { weight = value.f / max(value.pdf, 1e-20); }
  @if(COLOURED_PHASES) { weight = value.f / max(value.pdf, 1e-20); }
  return ScatterSample(direction, weight, value.pdf);
}
