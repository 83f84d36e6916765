// Marches one camera ray through each pixel of some rows, and blends what it finds into the denoiser's guides.
import package::core::camera::cameraRay;
import package::core::geometry::{Ray, pointOn};
import package::core::math::{average, luminance};
import package::core::sampler::setShutterTime;
import package::core::scene::{hoistUniforms, scene};
import package::film::bands::sweptPixel;
import package::film::guide::{Guide, blendGuide, brightnessOf};
import package::film::pixel::filmLayout;
import package::film::shadow_catcher::{isHoldout, isShadowCatcher};
import package::integrators::feature_pass::march::{LEAST_TRANSMITTANCE, March, SHADED_POINTS, march};
import package::integrators::feature_pass::shade::{ON_CATCHER, ON_SURFACE, ShadingPoint, backscatteredRings, lightAt};
import package::integrators::feature_pass::shade::shadeMedium;
import package::integrators::preview::air::marchAir;
import package::lights::backdrop::backdrop;
import package::lights::lights::{backgroundRadiance, hitAreaLights, unshadowedIrradiance};
import package::media::air::airTransmittance;
import package::media::medium::OPEN_AIR;
import package::surfaces::dielectric::fresnel;
import package::surfaces::intersect::{AREA_LIGHT, SOLID, SURFACE, beforeHost, intersect};
import package::surfaces::opaque::{emissionAt, roleAt, snapToSurface};
import package::surfaces::solids::solidNormal;

struct FeatureRay {
  // Counts the rays that each pixel has had.
  index: u32,
}

var<uniform> featureRay: FeatureRay;

// Its multiples spread evenly over the unit square.
const PLASTIC_STEP = vec2f(0.7548777, 0.5698403);

// Adds what lies behind the volumes.
fn addSurface(guide: ptr<function, Guide>, ray: Ray, found: March, u: vec3f) {
  let hit = found.hit;
  let behind = backdrop(ray.direction);
  var emitted = behind.rgb;
  @if(AREA_LIGHTS) if (hit.kind == AREA_LIGHT) { emitted = hitAreaLights(ray).radiance; }
  @if(SURFACES || SOLIDS) if ((hit.kind == SURFACE && !isHoldout(hit)) || hit.kind == SOLID) {
    var position = pointOn(ray, hit.t);
    var normal: vec3f;
    var albedo = vec3f(1.0);
    var mirrored = 0.0;
    emitted = vec3f(0.0);
    @if(SOLIDS) if (hit.kind == SOLID) {
      normal = solidNormal(hit.index, position);
      let boundary = scene.boundaries[hit.index];
      position += 50.0 * boundary.rayOffset * normal;
      let shine = f32(boundary.roughness < 0.12) * fresnel(-dot(ray.direction, normal), boundary.ior);
      mirrored = shine * luminance(backgroundRadiance(reflect(ray.direction, normal)));
    }
    @if(SURFACES) if (hit.kind == SURFACE) {
      let point = snapToSurface(hit, position, ray.direction);
      normal = point.normal;
      position = point.position + (point.rayOffset + point.bulge) * normal;
      albedo = select(point.albedo, behind.rgb, roleAt(hit) != 0u && behind.a > 0.0);
      emitted = emissionAt(hit, ray);
    }
    let seen = vec4f(found.transmittance * albedo, average(found.transmittance));
    let fraction = brightnessOf(seen.rgb, seen.a);
    var isCatcher = false;
    @if(OBJECT_CATCHERS) { isCatcher = isShadowCatcher(hit); }
    let place = select(ON_SURFACE, ON_CATCHER, isCatcher);
    var light = lightAt(ShadingPoint(position, ray.direction, normal, 0.0), u, place);
    // It shows the fraction of its light that is left, and nothing of its shape.
    @if(OBJECT_CATCHERS) if (isCatcher) {
      light.direct /= max(average(unshadowedIrradiance(position, normal)), 1e-20);
      normal = vec3f(0.0);
    }
    guide.albedo += seen;
    guide.rest += fraction * vec4f(1.0, light.direct, 0.0, 0.0);
    @if(BODIES) { guide.rest.w += fraction * (1.0 + dot(normal, 0.8 * scene.camera.up + 0.5 * scene.camera.right)); }
    // A solid is shaded as a volume is too, since its light is diffused.
    if (hit.kind == SOLID) {
      guide.volume += fraction * vec3f(mirrored, dot(normal, scene.camera.right), dot(normal, scene.camera.up));
      guide.rest.z += fraction * hit.t;
    }
  }
  guide.unscattered += vec4f(found.transmittance * emitted, behind.a);
}

// Adds the light at a few points of the media. `ordinal` is the ray's place in a sequence of all the pixel's points.
fn addMedia(guide: ptr<function, Guide>, ray: Ray, found: March, ordinal: f32, u: vec2f) {
  let opacity = 1.0 - average(found.transmittance);
  let levels = vec2f(u.x, 1.0) * min(opacity, 1.0 - 4.0 * LEAST_TRANSMITTANCE) / f32(SHADED_POINTS);
  var shadedPoints = march(ray, found.front, found.hit, levels, u.y).shadedPoints;
  var albedo = vec3f(0.0);
  var tint = vec4f(0.0);
  // The first sums the brightness.
  var features: mat2x4f;
  for (var i = 0; i < SHADED_POINTS; i++) {
    let place = ordinal * f32(SHADED_POINTS) + f32(i - SHADED_POINTS / 2);
    let shade = shadeMedium(ray, shadedPoints[i], fract(vec3f(0.5 + place * PLASTIC_STEP, u.y + 0.382 * f32(i))));
    albedo += shade.albedo;
    tint += vec4f(shade.albedo * shade.onBase, shade.onCoat);
    features += brightnessOf(shade.albedo, 1.0) * mat2x4f(vec4f(1.0, shade.volume), shade.rest);
  }
  // The march knows the albedo far better than a few points do.
  guide.albedo = vec4f(tint.rgb * found.albedo / albedo + tint.a * opacity / f32(SHADED_POINTS), opacity);
  features *= brightnessOf(found.albedo, opacity) / features[0].x;
  guide.volume = features[0].yzw;
  @if(TABLE_LOBES && !CLASSIFIED) {
    let rings = guide.volume.x * backscatteredRings(pointOn(ray, shadedPoints[SHADED_POINTS / 2]), ray.direction);
    guide.unscattered += vec4f(rings, 0.0);
  }
  guide.rest += features[1];
  @if(!CLASSIFIED) { guide.rest.z += found.depth * brightnessOf(found.albedo / opacity, 1.0); }
}

// Dims what the guide has of the media by the air before them, and adds the air's own light. Returns the transmittance
// of both, up to the ray's hit.
fn addAir(guide: ptr<function, Guide>, ray: Ray, found: March, u: f32) -> vec3f {
  @if(ATMOSPHERE) {
    let tMedia = found.depth / max(1.0 - average(found.transmittance), 1e-6);
    let before = airTransmittance(ray, tMedia);
    let air = marchAir(ray, tMedia, found.transmittance, found.hit.t, u);
    guide.unscattered *= vec4f(before, 1.0);
    guide.albedo = vec4f(before, average(before)) * guide.albedo + vec4f(air.albedo, average(air.albedo));
    guide.volume *= luminance(before);
    guide.rest *= luminance(before);
    guide.rest.w += luminance(air.direct);
  }
  return found.transmittance * airTransmittance(ray, found.hit.t);
}

// `sunDither` differs from pixel to pixel, or a wide sun would cast several hard shadows instead of a soft one.
fn featuresOfRay(ray: Ray, pixel: vec2f, ordinal: f32, sunDither: vec2f) -> Guide {
  let u = fract(0.5 + ordinal * vec4f(0.2928932, 0.2360680, 0.1547005, 0.3027756));
  var found = march(ray, 0.0, beforeHost(intersect(ray, OPEN_AIR), pixel, ray), vec2f(2.0), u.w);
  var guide: Guide;
  guide.unscattered = vec4f(found.emission, 0.0);
  guide.albedo = vec4f(found.albedo, 1.0 - average(found.transmittance));
  guide.rest.w = luminance(found.emission);
  if (guide.albedo.a > 1e-4) { addMedia(&guide, ray, found, ordinal, u.zw); }
  found.transmittance = addAir(&guide, ray, found, u.w);
  addSurface(&guide, ray, found, vec3f(fract(u.xy + sunDither), u.w));
  return guide;
}

@compute @workgroup_size(8, 8)
fn featurePass(@builtin(global_invocation_id) id: vec3u) {
  hoistUniforms();
  let pixel = sweptPixel(id).xy;
  if (any(pixel >= filmLayout.size)) { return; }
  // Every pixel has the same numbers, which start in the middle: the errors are then smooth, and not more noise.
  // After it they come in opposite pairs, which keeps the guides centred on the film.
  let count = f32(featureRay.index);
  let ordinal = ceil(0.5 * count) * select(-1.0, 1.0, (featureRay.index & 1u) == 1u);
  let place = vec2f(filmLayout.origin + pixel);
  let sunDither = place * mat2x2f(PLASTIC_STEP, vec2f(0.4142136, 0.2360680));
  let lens = vec2f(f32(reverseBits(featureRay.index) >> 8u) * 0x1p-24f, fract(0.618034 * count));
  setShutterTime(fract(0.5 + ordinal * 0.4342585));
  let ray = cameraRay(place + fract(0.5 + ordinal * vec2f(0.3819660, 0.2071068)), lens);
  blendGuide(pixel, featuresOfRay(ray, place, ordinal, sunDither), featureRay.index);
}
