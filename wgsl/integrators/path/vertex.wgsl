// A place where a path changes direction. Every kind is evaluated and sampled through the same two functions.
import package::core::math::{PI, directionAround};
import package::core::scene::scene;
import package::integrators::path::state::path;
import package::phase::phase::{evaluatePhase, samplePhaseCosine};
import package::surfaces::dielectric::{dielectricPdf, fresnel, sampleDielectric};
import package::surfaces::dipole::diffuseFresnelTransmittance;
import package::surfaces::glossy::{evaluateGlossy, sampleGlossy};
import package::surfaces::solids::OPEN_AIR;

const NOWHERE = 0u;
const IN_MEDIUM = 1u;
const DIFFUSE = 2u;
const GLOSSY = 3u;
const BOUNDARY = 4u;
// Light leaves a solid here with no memory of its direction inside.
const DIFFUSE_EXIT = 5u;
// In the preview's medium, which scatters evenly.
const SIMILAR = 6u;

struct Vertex {
  kind: u32,
  medium: u32,
  position: vec3f,
  // The direction in which the path came.
  travel: vec3f,
  // Faces the side that it came from.
  normal: vec3f,
  // How far from the surface new rays start.
  clearance: f32,
  // A glossy vertex's base colour. Other kinds have theirs in the throughput.
  albedo: vec3f,
  // A boundary's index of refraction on the far side over that on the near side.
  eta: f32,
}

struct Scattering {
  direction: vec3f,
  // The scattering function, with its cosine, over the pdf.
  weight: vec3f,
  pdf: f32,
}

fn originToward(vertex: Vertex, direction: vec3f) -> vec3f {
  @if(NORMALS) {
    let side = select(-1.0, 1.0, dot(direction, vertex.normal) > 0.0);
    return vertex.position + side * vertex.clearance * vertex.normal;
  }
  @else { return vertex.position; }
}

fn goesThrough(vertex: Vertex, direction: vec3f) -> bool {
  return vertex.kind == BOUNDARY && dot(direction, vertex.normal) <= 0.0;
}

fn solidToward(vertex: Vertex, direction: vec3f) -> i32 {
  @if(SOLIDS) if (goesThrough(vertex, direction)) {
    return select(OPEN_AIR, i32(vertex.medium), path.solid == OPEN_AIR);
  }
  return path.solid;
}

// Radiance is η² greater in the denser medium.
fn radianceChange(vertex: Vertex, direction: vec3f) -> f32 {
  return select(1.0, 1.0 / (vertex.eta * vertex.eta), goesThrough(vertex, direction));
}

// The scattering function with its cosine, and in w the pdf with which `sampleVertex` picks this direction.
fn evaluateVertex(vertex: Vertex, direction: vec3f) -> vec4f {
  let cosine = max(0.0, dot(direction, vertex.normal));
  @if(SUN_MAP) if (vertex.kind == SIMILAR) { return vec4f(1.0 / (4.0 * PI)); }
  @if(SURFACES || DIFFUSE_EXITS) if (vertex.kind == DIFFUSE) { return vec4f(cosine / PI); }
  @if(CLASSIFIED) if (vertex.kind == GLOSSY) {
    return evaluateGlossy(vertex.travel, direction, vertex.normal, vertex.albedo, scene.media[vertex.medium].gloss);
  }
  @if(SOLIDS) if (vertex.kind == BOUNDARY) {
    let roughness = scene.boundaries[vertex.medium].roughness;
    let pdf = dielectricPdf(vertex.travel, direction, vertex.normal, vertex.eta, roughness);
    return vec4f(vec3f(pdf * radianceChange(vertex, direction)), pdf);
  }
  @if(DIFFUSE_EXITS) if (vertex.kind == DIFFUSE_EXIT) {
    let share = (1.0 - fresnel(cosine, vertex.eta)) / diffuseFresnelTransmittance(vertex.eta);
    return vec4f(vec3f(share), 1.0) * cosine / PI;
  }
  @if(SEVERAL_MEDIA) { return vec4f(evaluatePhase(vertex.medium, dot(vertex.travel, direction))); }
  @else { return vec4f(evaluatePhase(0u, dot(vertex.travel, direction))); }
}

fn sampleVertex(vertex: Vertex, u: vec3f) -> Scattering {
  @if(SOLIDS) if (vertex.kind == BOUNDARY) {
    let roughness = scene.boundaries[vertex.medium].roughness;
    let picked = sampleDielectric(vertex.travel, vertex.normal, vertex.eta, roughness, u);
    return Scattering(picked.direction, vec3f(radianceChange(vertex, picked.direction)), picked.pdf);
  }
  var medium = 0u;
  @if(SEVERAL_MEDIA) { medium = vertex.medium; }
  var axis = vertex.travel;
  var cosine = samplePhaseCosine(medium, u.x);
  @if(NORMALS) if (vertex.kind != IN_MEDIUM) {
    axis = vertex.normal;
    cosine = sqrt(1.0 - u.x);
  }
  @if(SUN_MAP) if (vertex.kind == SIMILAR) {
    axis = vertex.travel;
    cosine = 2.0 * u.x - 1.0;
  }
  // Rounding would otherwise build up over thousands of bounces.
  var direction = normalize(directionAround(axis, cosine, u.y));
  @if(CLASSIFIED) if (vertex.kind == GLOSSY) {
    direction = sampleGlossy(vertex.travel, axis, scene.media[medium].gloss, u);
  }
  let value = evaluateVertex(vertex, direction);
  var weight = vec3f(1.0);
  @if(CLASSIFIED || DIFFUSE_EXITS) if (vertex.kind != IN_MEDIUM) { weight = value.rgb / max(value.w, 1e-20); }
  return Scattering(direction, weight, value.w);
}
