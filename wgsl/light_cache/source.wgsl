// The source function of the delta-Eddington medium: the radiance that a point scatters toward a viewer, without the
// key lights' first scattering. In each cell it is a weighted sum of six features. The weights are fitted to random
// walks from points that can be seen from outside, so the mean is right even where a cell is far too thick to see into.
import package::core::scene::scene;
import package::core::spectrum::Spectrum;
import package::light_cache::cells::toUnitCube;

struct SourceFeatures {
  // 1, the key lights' diffused irradiance, and that times the cosine of its deflection.
  light: vec3f,
  // Toward the viewer, or along the normal of a scan's surface.
  direction: vec3f,
}

// The features' weights for the mean over the channels. In w are the red and the blue for a mean of 1.
struct SourceFit {
  light: vec4f,
  direction: vec4f,
}

var lightWeights: texture_3d<f32>;
var directionWeights: texture_3d<f32>;
var cacheSampler: sampler;

fn sourceFitAt(unitPoint: vec3f) -> SourceFit {
  return SourceFit(
    textureSampleLevel(lightWeights, cacheSampler, unitPoint, 0.0),
    textureSampleLevel(directionWeights, cacheSampler, unitPoint, 0.0),
  );
}

fn cachedSourceAt(position: vec3f, features: SourceFeatures) -> Spectrum {
  let fit = sourceFitAt(toUnitCube(position));
  let mean = dot(fit.light.xyz, features.light) + dot(fit.direction.xyz, features.direction);
  let colour = Spectrum(fit.light.w, max(3.0 - fit.light.w - fit.direction.w, 0.0), fit.direction.w);
  return scene.lightCache.radianceUnit * max(mean, 0.0) * colour;
}
