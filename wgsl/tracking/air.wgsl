// Collisions with the air are sampled in closed form, apart from the other media, and the nearer collision counts
// (decomposition tracking: Kutz, Habel, Li and Novák 2017). One channel picks the distance, and the throughput is
// weighted against all three by the balance heuristic.
import package::core::geometry::{Ray, pointOn};
import package::core::math::minOf;
import package::core::spectrum::{Spectrum, sampleChannel};
import package::core::scene::scene;
import package::media::air::{airColumns, airDensities, airSigmaS, airSigmaT, distancesToColumns, toAirRay};
import package::media::medium::OPEN_AIR;
import package::surfaces::intersect::{AIR_COLLISION, Hit};

const EVEN_CHANNELS = Spectrum(1.0 / 3.0);

// A collision with the air, if that comes before `hit`.
fn sampleAirCollision(ray: Ray, solid: i32, hit: Hit, channelPmf: Spectrum, u: vec3f) -> Hit {
  let channel = sampleChannel(channelPmf, u.z);
  let sigmaT = max(vec2f(dot(scene.air.molecules, channel), dot(scene.air.haze, channel)), vec2f(1e-30));
  let inAir = toAirRay(ray);
  let distances = distancesToColumns(inAir, -log(1.0 - u.xy) / sigmaT);
  let t = min(distances.x, distances.y);
  if (solid != OPEN_AIR || t >= min(hit.t, inAir.span.y)) { return hit; }
  return Hit(t, AIR_COLLISION, 0u);
}

// The factor on the throughput of a ray that has come as far as `t`, and there `collides` with the air or not.
fn airWeight(ray: Ray, solid: i32, t: f32, collides: bool, channelPmf: Spectrum) -> Spectrum {
  let depth = airSigmaT(airColumns(toAirRay(ray), select(0.0, t, solid == OPEN_AIR)));
  let transmittance = exp(minOf(depth) - depth);
  let densities = airDensities(pointOn(ray, select(0.0, t, collides)));
  // Only their ratio counts, and high up both would vanish.
  let relative = densities / densities.x;
  let f = transmittance * select(Spectrum(1.0), airSigmaS(relative), collides);
  return f / max(dot(channelPmf, transmittance * select(Spectrum(1.0), airSigmaT(relative), collides)), 1e-30);
}

// For what a ray from `origin` finds at a point, if its channel was picked evenly.
fn airWeightAt(origin: vec3f, position: vec3f, direction: vec3f, solid: i32) -> Spectrum {
  @if(ATMOSPHERE) {
    return airWeight(Ray(origin, direction), solid, dot(position - origin, direction), false, EVEN_CHANNELS);
  }
  @else { return Spectrum(1.0); }
}
