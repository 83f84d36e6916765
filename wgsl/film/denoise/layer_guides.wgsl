// Turns a copy of the picture's guides into those of its layers. No guide says how much of the unscattered light is in
// one layer, so that becomes a feature, whose weight is fitted. The denoised picture is another.
import package::core::math::luminance;
import package::film::guide::{Guide, loadGuide, storeGuide};
import package::film::pixel::filmLayout;

var denoised: texture_2d<f32>;

@compute @workgroup_size(8, 8)
fn makeLayerGuides(@builtin(global_invocation_id) id: vec3u) {
  if (any(id.xy >= filmLayout.size)) { return; }
  let guide = loadGuide(id.xy);
  let unscattered = luminance(guide.unscattered.rgb);
  let scattered = max(luminance(textureLoad(denoised, id.xy, 0).rgb) - unscattered, 0.0);
  let coverage = guide.albedo.a;
  storeGuide(id.xy, Guide(
    vec4f(0.0),
    vec4f(coverage),
    vec3f(guide.volume.x + guide.rest.y, scattered, guide.volume.z),
    vec4f(guide.rest.x, 1.0 - coverage, unscattered, guide.rest.w)
  ));
}
