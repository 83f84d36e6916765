// Classifies and lights voxels, and projects each one's Gaussian to an ellipse (Zwicker et al. 2001).
import constants::CLASSIFIED_VOLUMES;
import package::core::geometry::Ray;
import package::core::math::PI;
import package::core::scene::{hoistUniforms, scene};
import package::integrators::raster::projection::project;
import package::integrators::raster::sprite::{Sprite, TRUNCATED_INTEGRAL};
import package::integrators::ray_march::march::{radianceOf, takeFirst};
import package::integrators::ray_march::sample::{Mixture, VolumeSample, including};
import package::integrators::ray_march::volume_ray::{VolumeRay, advanceToVolumes, classifyValidAt, enterVolume};

struct Splatting {
  count: u32,
  // The standard deviation, in steps of a lattice.
  radius: f32,
  // From each volume's lattice of splats to the world.
  lattices: array<mat3x4f, CLASSIFIED_VOLUMES>,
}

// In square pixels. It keeps a footprint from falling between pixels.
const LOW_PASS_VARIANCE = 0.25;

var<uniform> splatting: Splatting;
// Four 16-bit numbers each: a place in a lattice, and a bit for each volume on that lattice.
var<storage> places: array<vec2u>;
var<storage, read_write> sprites: array<Sprite>;

fn spriteOf(volumes: u32, place: vec3f) -> Sprite {
  var left = volumes;
  let lattice = splatting.lattices[takeFirst(&left)];
  let world = vec4f(place, 1.0) * lattice;
  let relative = world - scene.camera.position;
  let depth = dot(relative, scene.camera.forward);
  let steps = transpose(mat3x3f(lattice[0].xyz, lattice[1].xyz, lattice[2].xyz));
  let cellVolume = abs(determinant(steps));
  // A Gaussian that holds the eye has no footprint.
  if (depth <= scene.camera.perspective * 2.0 * splatting.radius * pow(cellVolume, 1.0 / 3.0)) { return Sprite(); }

  let direction = select(scene.camera.forward, normalize(relative), scene.camera.perspective > 0.0);
  let cosine = dot(direction, scene.camera.forward);
  let inWorld = advanceToVolumes(Ray(world - depth / cosine * direction, direction));
  let distance = dot(world - inWorld.origin, direction);
  // Its optical depth is that of a world unit.
  var mixture = Mixture();
  var densest: VolumeRay;
  for (left = volumes;;) {
    let ray = enterVolume(takeFirst(&left), inWorld);
    if (distance < ray.span.x || distance > ray.span.y) { return Sprite(); }
    let classified = classifyValidAt(ray, distance);
    mixture = including(mixture, VolumeSample(classified.rgb, classified.a, distance, ray.volume));
    if (mixture.sample.volume == ray.volume) { densest = ray; }
    if (left == 0u) { break; }
  }
  if (mixture.sample.opticalDepth == 0.0) { return Sprite(); }

  let projected = project(vec4f(relative, 1.0));
  let centre = projected.xy / projected.z;
  // The xx, xy and yy of the footprint's covariance, and then its Cholesky factor.
  var covariance = vec3f(LOW_PASS_VARIANCE, 0.0, LOW_PASS_VARIANCE);
  for (var axis = 0; axis < 3; axis++) {
    let step = project(vec4f(splatting.radius * steps[axis], 0.0));
    let moved = (step.xy - centre * step.z) / projected.z;
    covariance += moved.xxy * moved.xyy;
  }
  let first = covariance.xy / sqrt(covariance.x);
  let second = sqrt(max(covariance.z - first.y * first.y, LOW_PASS_VARIANCE));
  let pixelSide = 2.0 * scene.camera.halfView.y / scene.camera.imageSize.y * projected.z;
  let area = pixelSide * pixelSide * cosine * 2.0 * PI * TRUNCATED_INTEGRAL * first.x * second;
  let peak = mixture.sample.opticalDepth * cellVolume / area;
  let colour = radianceOf(densest, mixture.sample);
  let thickness = splatting.radius * length(scene.camera.forward * steps);
  return Sprite(vec4f(centre, peak, depth), vec4f(first, 0.0, second), vec4f(colour, thickness));
}

@compute @workgroup_size(64)
fn footprints(@builtin(global_invocation_id) id: vec3u) {
  hoistUniforms();
  if (id.x >= splatting.count) { return; }
  let numbers = (places[id.x].xxyy >> vec4u(0u, 16u, 0u, 16u)) & vec4u(0xffffu);
  sprites[id.x] = spriteOf(numbers.w, vec3f(numbers.xyz));
}
