// Eulerian motion blur (Kim and Ko 2007): at time t, a medium is what the frame's grids hold at x − t v(x).
import package::core::sampler::shutterTime;
import package::core::scene::scene;
import package::media::channels::{VectorGrid, vectorAt};

struct Motion {
  // From the grid's values to world units a second.
  toWorld: mat3x4f,
  velocity: VectorGrid,
  // In seconds from the frame's time.
  shutter: vec2f,
}

// Where, at the frame's time, medium i had what it has at `world` at the moment of the sample.
fn restPosition(i: u32, world: vec3f) -> vec3f {
  @if(MOTION) {
    let velocity = vec4f(vectorAt(scene.motions[i].velocity, world), 0.0) * scene.motions[i].toWorld;
    return world - mix(scene.motions[i].shutter.x, scene.motions[i].shutter.y, shutterTime()) * velocity;
  }
  @else { return world; }
}
