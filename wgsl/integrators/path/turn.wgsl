// How a path goes on from a vertex: it picks a direction, may fork, and plays roulette.
//
// In a medium that scatters forward, most of the noise comes from the few paths that happen to head for the sun as
// they near the sunlit side. So a path there forks: a branch is aimed at the sun, and the two share the throughput
// by the balance heuristic. Unlike guiding the path itself, this never raises a weight.
import package::core::geometry::Ray;
import package::core::math::maxOf;
import package::core::random::latticePoint;
import package::core::sampler::{draw, draw2, drawBits};
import package::core::scene::scene;
import package::integrators::path::lane::{MOST_FORKS, laneIndex, lanes};
import package::integrators::path::state::{Fork, isResampling, path};
import package::integrators::path::sunward::{forkChance, sampleSunward, sunwardImportance, sunwardPdf};
import package::integrators::path::vertex::{BOUNDARY, IN_MEDIUM, Vertex, evaluateVertex, originToward, sampleVertex};
import package::integrators::path::vertex::solidToward;
import package::surfaces::solids::OPEN_AIR;

// Paths that are worth less than this play roulette.
const ROULETTE_BELOW = 0.4;
const ROULETTE_BELOW_IF_RESAMPLING = 0.2;
// Where nothing absorbs, a walk has no expected end. Beyond this, half of all paths end at each doubling of length.
const LONG_WALK = 32768u;

fn roulette(throughput: vec3f, importance: f32) -> vec3f {
  let below = select(ROULETTE_BELOW, ROULETTE_BELOW_IF_RESAMPLING, isResampling());
  var survival = min(1.0, maxOf(throughput) * importance / below);
  if (path.turns >= LONG_WALK && (path.turns & (path.turns - 1u)) == 0u) { survival *= 0.5; }
  return select(vec3f(0.0), throughput / survival, draw() < survival);
}

fn isBranch() -> bool {
  @if(FORKS) { return path.forkCount > 0u; }
  @else { return false; }
}

fn suspend() {
  lanes[laneIndex].forks[path.forkCount] = Fork(path.ray, path.throughput, path.pdf, path.turns, path.bounces);
  path.forkCount++;
}

fn resumeFork() {
  path.forkCount--;
  let fork = lanes[laneIndex].forks[path.forkCount];
  path.ray = fork.ray;
  path.throughput = fork.throughput;
  path.pdf = fork.pdf;
  path.turns = fork.turns;
  path.bounces = fork.bounces;
  path.solid = OPEN_AIR;
  path.flightLuck = draw();
}

// The path's part of `whole` in a direction that the phase function gives with `pdf`, after roulette.
fn shareOfFork(whole: vec3f, direction: vec3f, pdf: f32, chance: f32, sunniness: f32) -> vec3f {
  let share = select(1.0, pdf / max(pdf + chance * sunwardPdf(direction), 1e-30), chance > 0.0);
  return roulette(whole * share, sunwardImportance(sunniness, direction));
}

fn forkSunward(vertex: Vertex, sunniness: f32) {
  let mayFork = vertex.kind == IN_MEDIUM && path.solid == OPEN_AIR && path.bounces < scene.settings.maxBounces;
  let hasRoom = path.forkCount < MOST_FORKS;
  let chance = select(0.0, forkChance(sunniness), mayFork && hasRoom);
  let whole = path.throughput;
  path.throughput = shareOfFork(whole, path.ray.direction, path.pdf, chance, sunniness);
  let u = draw2();
  if (u.x >= chance) { return; }

  let direction = sampleSunward(vec2f(u.x / chance, u.y));
  let pdf = evaluateVertex(vertex, direction).w;
  let throughput = shareOfFork(whole, direction, pdf, chance, sunniness);
  if (maxOf(throughput) <= 0.0) { return; }
  if (maxOf(path.throughput) > 0.0) { suspend(); }
  path.ray.direction = direction;
  path.throughput = throughput;
  path.pdf = pdf;
}

fn turn(vertex: Vertex, sunniness: f32) {
  path.turns++;
  path.bounces += u32(vertex.kind != BOUNDARY);
  // A branch must not use up the numbers of the path that waits for it.
  let key = select(path.key + path.turns * 0x9e3779b9u, drawBits(), isBranch());
  let u = latticePoint(key, path.sampleIndex);
  let scattered = sampleVertex(vertex, u.xyw);
  path.ray = Ray(originToward(vertex, scattered.direction), scattered.direction);
  path.flightLuck = u.z;
  path.throughput *= scattered.weight;
  path.pdf = scattered.pdf;
  path.solid = solidToward(vertex, scattered.direction);
  @if(FORKS) { forkSunward(vertex, sunniness); }
  @else { path.throughput = roulette(path.throughput, 1.0); }
}
