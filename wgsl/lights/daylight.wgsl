// The sky that src/optics/daylight.ts bakes. It is smooth, so scattered rays find it better than sampling would.
import package::core::spectrum::Spectrum;
import package::lights::table::Light;

var skyTexels: texture_3d<f32>;
var skySampler: sampler;

// A sky's `direction` is level, toward its sun.
fn daylightRadiance(sky: Light, direction: vec3f) -> Spectrum {
  let local = direction * mat3x3f(sky.direction, sky.right, sky.up);
  let azimuthCosine = local.x * inverseSqrt(max(dot(local.xy, local.xy), 1e-20));
  let point = vec2f(sqrt(saturate(0.5 - 0.5 * azimuthCosine)), 0.5 - 0.5 * sign(local.z) * sqrt(abs(local.z)));
  let size = vec3f(textureDimensions(skyTexels));
  let texel = vec3f(point * (size.xy - 1.0), f32(sky.place)) + 0.5;
  return sky.colour * textureSampleLevel(skyTexels, skySampler, texel / size, 0.0).rgb;
}
