// The table of lights as a whole. Each kind in it is a module of its own.
import constants::{FIRST_LAMP, FIRST_MAP, FIRST_RECTANGLE, FIRST_SKY, LIGHT_COUNT};
import package::core::geometry::Ray;
import package::core::math::FAR;
import package::core::scene::scene;
import package::core::spectrum::Spectrum;
import package::film::layers::ALL_GROUPS;
import package::lights::daylight::daylightRadiance;
import package::lights::groups::{isInGroup, lightGroups};
import package::lights::lamp::{rectangleDistance, rectangleIrradiance, rectanglePdf, sampleRectangle, sampleSpot};
import package::lights::map::{mapPoint, mapTexel, sampleMap, smoothMapRadiance};
import package::lights::sun::{sampleSun, sunPdf, sunRadiance};
import package::lights::table::{LightSample, NOT_A_LAMP, lights};
import package::surfaces::object_catcher::distantIrradiance;

const LAMP_COUNT = FIRST_SKY - FIRST_LAMP;

struct Surroundings {
  // The uniform skies together. They are never sampled, only hit.
  sky: Spectrum,
  // From all distant lights, on a ground that faces +y, and on one that faces +z.
  irradianceY: Spectrum,
  irradianceZ: Spectrum,
}

struct LightHit {
  // FAR if there is none.
  distance: f32,
  // 0 from behind.
  radiance: Spectrum,
  // With which `sampleLight` at the ray's origin gives this direction.
  pdf: f32,
  index: u32,
}

// The power heuristic. A `pdf` of 0 stands for a direction that only its own technique can find.
fn misWeight(pdf: f32, otherPdf: f32) -> f32 {
  let ratio = min(otherPdf / max(pdf, 1e-30), 1e18);
  return select(1.0, 1.0 / (1.0 + ratio * ratio), pdf > 0.0);
}

fn lampPosition(lamp: u32) -> vec3f {
  return lights[min(FIRST_LAMP + lamp, LIGHT_COUNT - 1u)].position;
}

fn groupOfLamp(lamp: u32) -> u32 {
  @if(LIGHT_GROUPS) { return lights[min(FIRST_LAMP + lamp, LIGHT_COUNT - 1u)].group; }
  @else { return ALL_GROUPS; }
}

// As `sampleLight`, had this lamp been the only light.
fn sampleLamp(lamp: u32, position: vec3f, u: vec2f) -> LightSample {
  let index = min(FIRST_LAMP + lamp, LIGHT_COUNT - 1u);
  var sample = sampleSpot(lights[index], position);
  @if(AREA_LIGHTS) {
    if (index >= FIRST_RECTANGLE) { sample = sampleRectangle(lights[index], position, u); }
    if (lights[index].pmf == 0.0) { sample.weight = vec3f(0.0); }
  }
  sample.lamp = i32(lamp);
  return sample;
}

fn sampleLightAt(index: u32, position: vec3f, u: vec2f) -> LightSample {
  @if(LAMPS) {
    if (index >= FIRST_LAMP) { return sampleLamp(index - FIRST_LAMP, position, u); }
  }
  @if(MAPS) {
    if (index >= FIRST_MAP) { return sampleMap(lights[index], u); }
  }
  return sampleSun(lights[index], u);
}

@if(!SAMPLED_LIGHTS)
fn sampleLight(position: vec3f, u: vec3f) -> LightSample {
  return LightSample(vec3f(0.0, 1.0, 0.0), FAR, vec3f(0.0), 0.0, NOT_A_LAMP);
}

// By its power, whatever the position.
fn pickLight(u: f32) -> u32 {
  @if(LIGHT_CHOICE) {
    let scaled = u * f32(FIRST_SKY);
    let slot = min(u32(scaled), FIRST_SKY - 1u);
    return select(lights[slot].aliasIndex, slot, scaled - f32(slot) < lights[slot].aliasThreshold);
  }
  @else { return 0u; }
}

// u.z picks one light, and u.xy a direction.
@if(SAMPLED_LIGHTS)
fn sampleLight(position: vec3f, u: vec3f) -> LightSample {
  let index = pickLight(u.z);
  let pmf = lights[index].pmf;
  var sample = sampleLightAt(index, position, u.xy);
  sample.pdf *= pmf;
  sample.weight *= select(0.0, 1.0 / pmf, pmf > 0.0);
  return sample;
}

// Everything distant but the maps.
fn skyAndSunRadiance(group: u32, direction: vec3f, scatterPdf: f32) -> Spectrum {
  var radiance = scene.surroundings.sky;
  @if(LIGHT_GROUPS) if (group != ALL_GROUPS) { radiance = lightGroups.skies[group].rgb; }
  @if(DAYLIGHT) {
    for (var i = FIRST_SKY; i < LIGHT_COUNT; i++) {
      if (isInGroup(i, group)) { radiance += daylightRadiance(lights[i], direction); }
    }
  }
  @if(SUN_DISCS) {
    for (var i = 0u; i < FIRST_MAP; i++) {
      if (!isInGroup(i, group)) { continue; }
      radiance += sunRadiance(lights[i], direction) * misWeight(scatterPdf, lights[i].pmf * sunPdf(lights[i]));
    }
  }
  return radiance;
}

// What a ray that leaves the scene finds, weighted against light sampling. `scatterPdf` is 0 after a mirror.
fn escapedRadiance(direction: vec3f, scatterPdf: f32) -> Spectrum {
  return escapedRadianceOf(ALL_GROUPS, direction, scatterPdf);
}

fn escapedRadianceOf(group: u32, direction: vec3f, scatterPdf: f32) -> Spectrum {
  var radiance = skyAndSunRadiance(group, direction, scatterPdf);
  @if(MAPS) {
    for (var i = FIRST_MAP; i < FIRST_LAMP; i++) {
      if (!isInGroup(i, group)) { continue; }
      let texel = mapTexel(lights[i], mapPoint(lights[i], direction));
      radiance += texel.rgb * misWeight(scatterPdf, lights[i].pmf * texel.a);
    }
  }
  return radiance;
}

// What the camera sees, with the maps' texels blended.
fn backgroundRadiance(direction: vec3f) -> Spectrum {
  return backgroundRadianceOf(ALL_GROUPS, direction);
}

fn backgroundRadianceOf(group: u32, direction: vec3f) -> Spectrum {
  var radiance = skyAndSunRadiance(group, direction, 0.0);
  @if(MAPS) {
    for (var i = FIRST_MAP; i < FIRST_LAMP; i++) {
      if (isInGroup(i, group)) { radiance += smoothMapRadiance(lights[i], direction); }
    }
  }
  return radiance;
}

fn hitAreaLights(ray: Ray) -> LightHit {
  var hit = LightHit(FAR, vec3f(0.0), 0.0, 0u);
  @if(AREA_LIGHTS) {
    for (var i = FIRST_RECTANGLE; i < FIRST_SKY; i++) {
      let distance = rectangleDistance(lights[i], ray);
      if (distance < hit.distance) {
        let pdf = rectanglePdf(lights[i], ray.direction, distance);
        hit = LightHit(distance, select(vec3f(0.0), lights[i].colour, pdf > 0.0), lights[i].pmf * pdf, i);
      }
    }
  }
  return hit;
}

// On a shadow catcher, were nothing in the way.
fn unshadowedIrradiance(position: vec3f, normal: vec3f) -> Spectrum {
  var irradiance = select(scene.surroundings.irradianceY, scene.surroundings.irradianceZ, abs(normal.z) > 0.5);
  @if(OBJECT_CATCHERS) { irradiance = distantIrradiance(normal); }
  @if(LAMPS) {
    for (var i = FIRST_LAMP; i < FIRST_RECTANGLE; i++) {
      let sample = sampleSpot(lights[i], position);
      irradiance += sample.weight * max(dot(sample.direction, normal), 0.0);
    }
  }
  @if(AREA_LIGHTS) {
    for (var i = FIRST_RECTANGLE; i < FIRST_SKY; i++) {
      irradiance += rectangleIrradiance(lights[i], position, normal);
    }
  }
  return irradiance;
}
