// What a path finds at the end of a flight: light to gather, and perhaps a vertex to go on from.
import constants::{EMITTER_COUNT, EMITTER_SHARE, LIGHT_SHARE};
import package::core::geometry::pointOn;
import package::core::math::{PI, average, luminance};
import package::core::sampler::draw;
import package::core::scene::scene;
import package::integrators::path::backdrop::backdrop;
import package::integrators::path::obstacles::{AREA_LIGHT, NOTHING, SOLID, SURFACE};
import package::integrators::path::preview::isInSimilarMedium;
import package::integrators::path::state::path;
import package::integrators::path::subsurface::{leaveByDipole, usesDipole};
import package::integrators::path::vertex::{BOUNDARY, DIFFUSE, DIFFUSE_EXIT, GLOSSY, IN_MEDIUM, SIMILAR, Vertex};
import package::lights::lights::{escapedRadiance, hitAreaLights, misWeight, unshadowedIrradiance};
import package::media::grid::{toIndex, worldGradient};
import package::surfaces::dielectric::fresnel;
import package::surfaces::opaque::{emitterPdf, snapToSurface};
import package::surfaces::solids::{DIFFUSED_WALK, OPEN_AIR, solidNormal};
import package::tracking::flight::{ARRIVED, CROSSED, flight, scatteredWeight};

fn vertexAt(kind: u32, position: vec3f, medium: u32) -> Vertex {
  var vertex: Vertex;
  vertex.kind = kind;
  vertex.medium = medium;
  vertex.position = position;
  vertex.travel = path.ray.direction;
  return vertex;
}

fn facingPath(normal: vec3f) -> vec3f {
  return select(normal, -normal, dot(normal, path.ray.direction) > 0.0);
}

// In a scan, a steep gradient is the edge of a tissue, and scatters as a surface does. `albedo` is the tissue's colour.
fn mediumVertex(position: vec3f, i: u32, albedo: vec3f) -> Vertex {
  var vertex = vertexAt(IN_MEDIUM, position, i);
  @if(CLASSIFIED) if (scene.media[i].surfaceChance > 0.0 && path.solid == OPEN_AIR) {
    let gradient = worldGradient(i, toIndex(i, position));
    let steepness = length(gradient);
    if (draw() < scene.media[i].surfaceChance * smoothstep(0.0, scene.media[i].surfaceGradient, steepness)) {
      vertex.kind = GLOSSY;
      vertex.normal = facingPath(gradient / steepness);
      vertex.albedo = albedo;
      // Collisions lie a little under the surface that they stand for, which must not shadow them.
      vertex.clearance = scene.media[i].voxelSize;
    }
  }
  return vertex;
}

fn collisionVertex() -> Vertex {
  path.throughput = scatteredWeight();
  var albedo = vec3f(1.0);
  @if(CLASSIFIED) { albedo = flight.collision.albedo; }
  var vertex = mediumVertex(pointOn(flight.ray, flight.collision.distance), flight.collision.medium, albedo);
  // The coat's highlight is white, so a glossy vertex applies the albedo itself.
  @if(CLASSIFIED) if (vertex.kind == GLOSSY) { path.throughput /= albedo; }
  if (isInSimilarMedium() && vertex.kind == IN_MEDIUM && path.solid == OPEN_AIR) {
    vertex.kind = SIMILAR;
    path.throughput *= scene.settings.similarAlbedo;
  }
  return vertex;
}

// Fresnel's law still decides whether light gets out, but either way it goes on diffusely.
fn diffusedExit(boundary: Vertex) -> Vertex {
  var vertex = boundary;
  vertex.kind = DIFFUSE;
  if (draw() >= fresnel(-dot(boundary.travel, boundary.normal), boundary.eta)) {
    vertex.kind = DIFFUSE_EXIT;
    vertex.normal = -boundary.normal;
    vertex.eta = 1.0 / boundary.eta;
    path.throughput *= vertex.eta * vertex.eta;
    path.solid = OPEN_AIR;
  }
  return vertex;
}

fn boundaryVertex(position: vec3f, i: u32) -> Vertex {
  var vertex = vertexAt(BOUNDARY, position, i);
  vertex.normal = facingPath(solidNormal(i, position));
  vertex.clearance = scene.boundaries[i].clearance;
  vertex.eta = select(1.0 / scene.boundaries[i].ior, scene.boundaries[i].ior, path.solid == OPEN_AIR);
  @if(DIFFUSE_EXITS) if (scene.boundaries[i].subsurface == DIFFUSED_WALK && path.solid != OPEN_AIR) {
    return diffusedExit(vertex);
  }
  return vertex;
}

// The ground shows the backdrop times the share of its light that is left, which is linear in what the path gathers.
fn catchShadows(position: vec3f, normal: vec3f, albedo: vec3f) {
  let unshadowed = unshadowedIrradiance(position, normal) / PI;
  let behind = backdrop(path.ray.direction);
  if (behind.a == 0.0 && luminance(unshadowed) > 0.0) {
    path.foreground = vec4f(path.radiance, 1.0);
    path.radiance = vec3f(0.0);
    path.throughput /= luminance(unshadowed);
    return;
  }
  // With no light to cast a shadow, there is only the glow of the volumes to add.
  let isLit = unshadowed > vec3f(0.0);
  path.radiance += path.throughput * select(behind.rgb, vec3f(0.0), isLit);
  path.throughput *= select(albedo, behind.rgb / unshadowed, isLit);
  path.alpha = behind.a;
}

fn surfaceVertex(near: vec3f, i: u32) -> Vertex {
  @if(GLOWING_SURFACES) {
    var share = 1.0;
    @if(EMITTERS) if (i < EMITTER_COUNT) {
      share = misWeight(path.pdf, EMITTER_SHARE * emitterPdf(i, path.ray.origin));
    }
    path.radiance += path.throughput * scene.surfaces[i].emission * share;
  }
  let point = snapToSurface(i, near);
  var vertex = vertexAt(DIFFUSE, point.position, 0u);
  vertex.normal = facingPath(point.normal);
  vertex.clearance = point.clearance;
  @if(SHADOW_CATCHER) if (scene.surfaces[i].catchesShadows != 0u && path.turns == 0u) {
    catchShadows(point.position, point.normal, scene.surfaces[i].albedo);
    return vertex;
  }
  path.throughput *= scene.surfaces[i].albedo;
  return vertex;
}

fn meetAreaLight() {
  let hit = hitAreaLights(path.ray);
  path.radiance += path.throughput * hit.radiance * misWeight(path.pdf, LIGHT_SHARE * hit.pdf);
}

fn escape() {
  if (path.turns == 0u) {
    let seen = backdrop(path.ray.direction);
    path.radiance += path.throughput * seen.rgb;
    path.alpha -= (1.0 - seen.a) * average(path.throughput);
  } else {
    path.radiance += path.throughput * escapedRadiance(path.ray.direction, path.pdf / LIGHT_SHARE);
  }
}

// The vertex is NOWHERE if the path ends here.
fn arrive() -> Vertex {
  @if(DIPOLE) if (usesDipole(path.solid)) { return leaveByDipole(u32(path.solid), path.ray.origin); }
  // A resampled flight may both escape and scatter.
  if (flight.state == ARRIVED && path.obstacle.kind == NOTHING) { escape(); }
  if (flight.lost > 0.0) { return collisionVertex(); }
  @if(ISOSURFACES) if (flight.state == CROSSED) {
    return boundaryVertex(pointOn(flight.ray, flight.distance), flight.collision.medium);
  }
  let position = pointOn(path.ray, path.obstacle.distance);
  @if(SURFACES) if (path.obstacle.kind == SURFACE) { return surfaceVertex(position, path.obstacle.index); }
  @if(SOLIDS) if (path.obstacle.kind == SOLID) { return boundaryVertex(position, path.obstacle.index); }
  @if(AREA_LIGHTS) if (path.obstacle.kind == AREA_LIGHT) { meetAreaLight(); }
  return Vertex();
}
