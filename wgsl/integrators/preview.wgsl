// The preview quality, which is biased. It marches each camera ray and shades a few points on it: the key lights with
// marched shadows, and all other light from the light cache. That takes no random numbers, so the media have no noise.
// It has no layers, since the cache does not know where its light came from.
import package::core::camera::{cameraRay, lensPoint};
import package::core::geometry::pointOn;
import package::core::math::average;
import package::core::random::{hash, latticePoint};
import package::core::sampler::{setShutterTime, startPixelSample};
import package::core::scene::hoistUniforms;
import package::core::spectrum::{Spectrum, isBlack};
import package::film::bands::sweptPixel;
import package::film::batch::{batch, pixelKey};
import package::film::estimate::{Estimate, addBackdrop, addContribution, sampleValue};
import package::film::guide::{Guide, blendGuide};
import package::film::layers::Layer;
import package::film::pixel::{addSample, closeSlot, filmLayout, isFinished, openSlot, slotOf};
import package::film::shadow_catcher::isHoldout;
import package::integrators::preview::air::marchAir;
import package::integrators::preview::march::{March, MarchTotals, UNTHINNED, beginMarch, marchTotals, marchUntil};
import package::integrators::preview::surface::{addSurface, indirectLightAt};
import package::light_cache::key_lights::isKeyLight;
import package::light_cache::shade::shade;
import package::light_cache::source::cachedSourceAt;
import package::lights::any_light::radianceAtHit;
import package::lights::table::NOT_A_LAMP;
import package::media::air::airTransmittance;
import package::media::medium::OPEN_AIR;
import package::surfaces::intersect::{NOTHING, beforeHost, intersect};
import package::surfaces::opaque::isOpaque;

struct PreviewPass {
  // Of the film's sample that is added.
  index: u32,
}

var<uniform> previewPass: PreviewPass;

// Fog in a shape is cheap to shade, and has shafts of light all along a ray.
@if(!SHAPES && !CLASSIFIED) const SHADED_POINTS = 4;
@if(!SHAPES && CLASSIFIED) const SHADED_POINTS = 5;
@if(SHAPES && GRIDS) const SHADED_POINTS = 12;
@if(SHAPES && !GRIDS) const SHADED_POINTS = 48;

// The mean source function, from points at even steps of the ray's opacity.
fn meanSource(start: March, totals: MarchTotals, u: f32) -> Spectrum {
  var march = start;
  march.step = vec2f(totals.front);
  let opacity = 1.0 - average(totals.transmittance);
  var sum = Spectrum(0.0);
  var weightSum = Spectrum(1e-20);
  for (var i = 0; i < SHADED_POINTS; i++) {
    let level = 1.0 - opacity * (f32(i) + u) / f32(SHADED_POINTS);
    let t = marchUntil(&march, max(level, 1e-6));
    let position = pointOn(march.ray, t);
    let transmittance = march.before * exp(-march.point.sigmaT * (t - march.step.x));
    let weight = transmittance * march.point.sigmaS / max(average(transmittance * march.point.sigmaT), 1e-30);
    let shading = shade(march.point, position, march.ray.direction, -log(max(level, 1e-6)), UNTHINNED);
    sum += weight * (shading.singleScattered + cachedSourceAt(position, shading.features));
    weightSum += weight;
    if (i + 1 == SHADED_POINTS) { break; }
  }
  return sum / weightSum;
}

@compute @workgroup_size(8, 8)
fn preview(@builtin(global_invocation_id) id: vec3u) {
  hoistUniforms();
  let pixel = sweptPixel(id).xy;
  if (any(pixel >= filmLayout.size) || isFinished(pixel)) { return; }
  let slot = slotOf(pixel, previewPass.index % filmLayout.planes);
  if (u32(openSlot(slot).count) != previewPass.index / filmLayout.planes) { return; }
  let index = batch.firstSample + previewPass.index;
  let key = pixelKey(pixel);
  startPixelSample(hash(~key), index);
  // The first sample is in the middle of everything, so that it is the same from frame to frame.
  if (index == 0u) { setShutterTime(0.5); }
  let u = select(latticePoint(key, index), vec4f(0.5), index == 0u);
  let ray = cameraRay(vec2f(filmLayout.origin + pixel) + u.zw, select(lensPoint(key, index), vec2f(0.0), index == 0u));

  let hit = beforeHost(intersect(ray, OPEN_AIR), vec2f(filmLayout.origin + pixel), ray);
  // A walk needs the most registers, so it comes while nothing else is held.
  var indirect = Spectrum(0.0);
  let isLit = isOpaque(hit) && !isHoldout(hit);
  @if(SURFACES) if (isLit) { indirect = indirectLightAt(ray, hit); }
  let march = beginMarch(ray, hit.t, u.y);
  let totals = marchTotals(march);
  var estimate: Estimate;
  var fromMedia = totals.emitted;
  if (!isBlack(totals.scattering)) { fromMedia += totals.scattering * meanSource(march, totals, u.x); }
  let tMedia = max(totals.distance / max(1.0 - average(totals.transmittance), 1e-6), march.start);
  addContribution(&estimate, Layer(), airTransmittance(ray, tMedia) * fromMedia);
  @if(ATMOSPHERE) {
    let air = marchAir(ray, tMedia, totals.transmittance, hit.t, u.y);
    addContribution(&estimate, Layer(), air.direct + air.diffuse);
  }
  let throughAir = airTransmittance(ray, hit.t);
  var seen = throughAir * totals.transmittance;
  if (hit.kind == NOTHING || isHoldout(hit)) {
    addBackdrop(&estimate, throughAir * totals.unscattered, ray.direction);
    // The rest has been deflected a little, and `shade` has the key lights' part of it.
    seen = (seen - throughAir * totals.unscattered) * f32(!isKeyLight(NOT_A_LAMP, ray.direction) && !isHoldout(hit));
  }
  addContribution(&estimate, Layer(), seen * radianceAtHit(ray, hit, 0.0));
  @if(SURFACES) {
    var guide: Guide;
    guide.unscattered = sampleValue(estimate);
    if (isLit) { guide = addSurface(&estimate, ray, hit, seen, indirect); }
    @if(SURFACE_WALKS) blendGuide(pixel, guide, previewPass.index);
  }
  closeSlot(slot, addSample(openSlot(slot), sampleValue(estimate)));
}
