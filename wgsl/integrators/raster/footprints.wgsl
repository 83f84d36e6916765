// Classifies and lights voxels, and projects each one's Gaussian to an ellipse (Zwicker et al. 2001).
import constants::CLASSIFIED_VOLUMES;
import package::core::geometry::Ray;
import package::core::math::PI;
import package::core::scene::{hoistUniforms, scene};
import package::integrators::raster::projection::project;
import package::integrators::raster::sprite::{KEPT, Sprite};
import package::integrators::ray_march::march::radianceOf;
import package::integrators::ray_march::step::Matter;
import package::integrators::ray_march::track::{approach, beginTrack, matterAt, tracks, worldRay};

struct Splatting {
  count: u32,
  // The standard deviation, in steps of a lattice.
  radius: f32,
  // From each volume's lattice of splats to the world.
  lattices: array<mat3x4f, CLASSIFIED_VOLUMES>,
}

// In square pixels. It keeps a footprint from falling between pixels.
const BLUR = 0.25;

var<uniform> splatting: Splatting;
// Four 16-bit numbers each: a place in a lattice, and a volume.
var<storage> places: array<vec2u>;
var<storage, read_write> sprites: array<Sprite>;

fn spriteOf(volume: u32, place: vec3f) -> Sprite {
  let lattice = splatting.lattices[volume];
  let world = vec4f(place, 1.0) * lattice;
  let relative = world - scene.camera.position;
  let depth = dot(relative, scene.camera.forward);
  let steps = transpose(mat3x3f(lattice[0].xyz, lattice[1].xyz, lattice[2].xyz));
  let room = abs(determinant(steps));
  // A Gaussian that holds the eye has no footprint.
  if (depth <= scene.camera.perspective * 2.0 * splatting.radius * pow(room, 1.0 / 3.0)) { return Sprite(); }

  let direction = select(scene.camera.forward, normalize(relative), scene.camera.perspective > 0.0);
  let slant = dot(direction, scene.camera.forward);
  worldRay = approach(Ray(world - depth / slant * direction, direction));
  beginTrack(volume);
  let distance = dot(world - worldRay.origin, direction);
  if (distance < tracks[volume].span.x || distance > tracks[volume].span.y) { return Sprite(); }
  let matter = matterAt(volume, distance);
  if (matter.a == 0.0) { return Sprite(); }

  let projected = project(vec4f(relative, 1.0));
  let centre = projected.xy / projected.z;
  // The xx, xy and yy of the footprint's covariance, and then its Cholesky factor.
  var covariance = vec3f(BLUR, 0.0, BLUR);
  for (var axis = 0; axis < 3; axis++) {
    let step = project(vec4f(splatting.radius * steps[axis], 0.0));
    let moved = (step.xy - centre * step.z) / projected.z;
    covariance += moved.xxy * moved.xyy;
  }
  let first = covariance.xy / sqrt(covariance.x);
  let second = sqrt(max(covariance.z - first.y * first.y, BLUR));
  let pixelSide = 2.0 * scene.camera.halfView.y / scene.camera.imageSize.y * projected.z;
  let peak = matter.a * room / (pixelSide * pixelSide * slant * 2.0 * PI * KEPT * first.x * second);
  let colour = radianceOf(Matter(matter.rgb, 0.0, distance, volume));
  return Sprite(vec4f(centre, peak, 0.0), vec4f(first, 0.0, second), vec4f(colour, 1.0));
}

@compute @workgroup_size(64)
fn footprints(@builtin(global_invocation_id) id: vec3u) {
  hoistUniforms();
  if (id.x >= splatting.count) { return; }
  let numbers = (places[id.x].xxyy >> vec4u(0u, 16u, 0u, 16u)) & vec4u(0xffffu);
  var volume = 0u;
  @if(!ONE_VOLUME) { volume = numbers.w; }
  sprites[id.x] = spriteOf(volume, vec3f(numbers.xyz));
}
