// Evaluates the fit at each pixel.
import package::denoise::model::{Level, featuresOf, fitAt, isClear, noiseOf, tintOf};
import package::film::guide::guides;
import package::film::pixel::{film, meanOf};
import package::math::luminance;

@group(0) @binding(0) var<uniform> level: Level;
@group(0) @binding(3) var predicted: texture_storage_2d<rgba32float, write>;
// The film's colour less the prediction, and the variance of its luminance.
@group(0) @binding(4) var residuals: texture_storage_2d<rgba32float, write>;

@compute @workgroup_size(8, 8)
fn predict(@builtin(global_invocation_id) id: vec3u) {
  let size = textureDimensions(predicted);
  if (any(id.xy >= size)) { return; }
  let guide = guides[id.y * size.x + id.x];
  let samples = film[id.y * size.x + id.x];
  var colour = meanOf(samples);
  var variance = 0.0;
  if (!isClear(guide)) {
    let fit = fitAt(level, vec2f(id.xy) + 0.5);
    let features = featuresOf(guide);
    let tint = tintOf(guide);
    colour = guide.unscattered + tint * (fit.volume * features[0] + fit.rest * features[1]);
    // Samples that all missed the light agree with each other, but their neighbours know better.
    let nearby = fit.variance * luminance(tint.rgb) * luminance(tint.rgb);
    variance = max(noiseOf(samples, guide), nearby * min(2.0 / sqrt(max(samples.count, 1.0)), 1.0));
  }
  textureStore(predicted, id.xy, colour);
  textureStore(residuals, id.xy, vec4f(meanOf(samples).rgb - colour.rgb, variance));
}
