// The mean of each pixel's samples, untouched.
import package::film::pixel::{film, meanOf};

@group(0) @binding(0) var picture: texture_storage_2d<rgba32float, write>;

@compute @workgroup_size(8, 8)
fn develop(@builtin(global_invocation_id) id: vec3u) {
  let size = textureDimensions(picture);
  if (any(id.xy >= size)) { return; }
  textureStore(picture, id.xy, meanOf(film[id.y * size.x + id.x]));
}
