// The interaction at a collision or at a hit, for a path that comes along `incident` inside `solid`.
import package::core::sampler::get1D;
import package::core::scene::scene;
import package::core::spectrum::Spectrum;
import package::media::air::molecularFraction;
import package::media::grid::{toIndex, worldGradient};
import package::media::medium::OPEN_AIR;
import package::surfaces::interaction::{AIR, DIELECTRIC, GLOSSY, Interaction, LAMBERTIAN, NO_INTERACTION};
import package::surfaces::interaction::PHASE_FUNCTION;
import package::surfaces::intersect::{AIR_COLLISION, Hit, SOLID, SURFACE};
import package::surfaces::opaque::snapToSurface;
import package::surfaces::solids::{DIFFUSED_WALK, solidNormal};
import package::surfaces::subsurface::diffusedExit;

fn newInteraction(kind: u32, medium: u32, position: vec3f, incident: vec3f, solid: i32) -> Interaction {
  var at = Interaction();
  at.kind = kind;
  at.medium = medium;
  at.position = position;
  at.incident = incident;
  at.solid = solid;
  at.albedo = Spectrum(1.0);
  at.eta = 1.0;
  @if(COLOURED_PHASES) { at.channelPmf = Spectrum(1.0 / 3.0); }
  return at;
}

fn facingAgainst(incident: vec3f, normal: vec3f) -> vec3f {
  return select(normal, -normal, dot(normal, incident) > 0.0);
}

// In a scan, a steep gradient is the edge of a tissue, and scatters as a surface does.
fn surfaceProbability(i: u32, steepness: f32) -> f32 {
  return scene.media[i].surfaceProbability * smoothstep(0.0, scene.media[i].surfaceGradient, steepness);
}

// `i` and `albedo` are those of the collision's MediumPoint.
fn mediumInteraction(i: u32, albedo: Spectrum, position: vec3f, incident: vec3f, solid: i32) -> Interaction {
  var at = newInteraction(PHASE_FUNCTION, i, position, incident, solid);
  @if(CLASSIFIED) if (scene.media[i].surfaceProbability > 0.0 && solid == OPEN_AIR) {
    let gradient = worldGradient(i, toIndex(i, position));
    let steepness = length(gradient);
    if (get1D() < surfaceProbability(i, steepness)) {
      at.kind = GLOSSY;
      at.normal = facingAgainst(incident, gradient / steepness);
      at.albedo = albedo;
      // Collisions lie a little under the surface that they stand for, which must not shadow them.
      at.rayOffset = scene.media[i].voxelSize;
    }
  }
  return at;
}

fn boundaryInteraction(i: u32, position: vec3f, incident: vec3f, solid: i32) -> Interaction {
  var at = newInteraction(DIELECTRIC, i, position, incident, solid);
  at.normal = facingAgainst(incident, solidNormal(i, position));
  at.rayOffset = scene.boundaries[i].rayOffset;
  at.eta = select(1.0 / scene.boundaries[i].ior, scene.boundaries[i].ior, solid == OPEN_AIR);
  @if(DIFFUSE_EXITS) if (scene.boundaries[i].subsurface == DIFFUSED_WALK && solid != OPEN_AIR) {
    return diffusedExit(at);
  }
  return at;
}

// Of kind NO_INTERACTION if the hit is a light or nothing.
fn hitInteraction(hit: Hit, position: vec3f, incident: vec3f, solid: i32) -> Interaction {
  @if(SURFACES) if (hit.kind == SURFACE) {
    let point = snapToSurface(hit, position, incident);
    var at = newInteraction(LAMBERTIAN, 0u, point.position, incident, solid);
    at.normal = point.normal;
    at.rayOffset = point.rayOffset;
    at.albedo = point.albedo;
    @if(MESHES) { at.bulge = point.bulge; }
    return at;
  }
  @if(SOLIDS) if (hit.kind == SOLID) { return boundaryInteraction(hit.index, position, incident, solid); }
  @if(ATMOSPHERE) if (hit.kind == AIR_COLLISION) {
    var at = newInteraction(AIR, 0u, position, incident, solid);
    at.albedo = molecularFraction(position);
    return at;
  }
  return newInteraction(NO_INTERACTION, 0u, position, incident, solid);
}
