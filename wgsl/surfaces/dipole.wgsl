// The diffusion dipole (Jensen, Marschner, Levoy and Hanrahan 2001): light that enters a half space leaves it as if
// from a source below the surface and a negative one above. `eta` is the inside's index over the outside's.
import package::core::math::{PI, average};

struct Dipole {
  albedo: vec3f,
  // The reduced extinction. Lengths below are in its mean free paths, in which the real source is at depth 1.
  sigmaT: vec3f,
  decay: vec3f,
  virtualHeight: f32,
}

// The cosine-weighted mean of 1 − Fresnel reflectance from outside, by Walsh's closed form.
fn diffuseFresnelTransmittance(eta: f32) -> f32 {
  // Its terms cancel as the index nears 1, where a parabola is closer.
  let n = max(eta, 1.05);
  let n2 = n * n;
  let sum = n2 + 1.0;
  let product = n2 * n2 - 1.0;
  let reflectance = 0.5 + (n - 1.0) * (3.0 * n + 1.0) / (6.0 * (n + 1.0) * (n + 1.0))
    + n2 * (n2 - 1.0) * (n2 - 1.0) / (sum * sum * sum) * log((n - 1.0) / (n + 1.0))
    - 2.0 * n2 * n * (n2 + 2.0 * n - 1.0) / (sum * product)
    + 8.0 * n2 * n2 * (product + 2.0) / (sum * product * product) * log(n);
  let fraction = saturate((eta - 1.0) / 0.05);
  return 1.0 - reflectance * fraction * (1.15 - 0.15 * fraction);
}

fn dipoleOf(reducedSigmaS: vec3f, sigmaA: vec3f, eta: f32) -> Dipole {
  let sigmaT = max(reducedSigmaS + sigmaA, vec3f(1e-9));
  let leaving = diffuseFresnelTransmittance(eta) / (eta * eta);
  let height = 1.0 + (4.0 / 3.0) * (2.0 - leaving) / leaving;
  return Dipole(reducedSigmaS / sigmaT, sigmaT, sqrt(3.0 * sigmaA / sigmaT), height);
}

// Over the whole surface, this integrates to exp(−decay × depth).
fn poleFlux(dipole: Dipole, depth: f32, radius: f32) -> vec3f {
  let across = min(radius * dipole.sigmaT, vec3f(1e12));
  let distance = sqrt(across * across + depth * depth);
  let falloff = dipole.decay * distance;
  let spread = dipole.sigmaT / distance;
  return depth * (1.0 + falloff) * exp(-falloff) * spread * spread / (2.0 * PI * distance);
}

fn bothPoles(dipole: Dipole, radius: f32) -> vec3f {
  return poleFlux(dipole, 1.0, radius) + poleFlux(dipole, dipole.virtualHeight, radius);
}

// Of the power that has entered at a point, what leaves per unit area at this distance from it.
fn dipoleReflectance(radius: f32, reducedSigmaS: vec3f, sigmaA: vec3f, eta: f32) -> vec3f {
  let dipole = dipoleOf(reducedSigmaS, sigmaA, eta);
  return 0.5 * dipole.albedo * bothPoles(dipole, radius);
}

// Per unit area: the mean of the channels' own profiles, so no weight passes 3.
fn dipoleAreaPdf(radius: f32, reducedSigmaS: vec3f, sigmaA: vec3f, eta: f32) -> f32 {
  let dipole = dipoleOf(reducedSigmaS, sigmaA, eta);
  return average(bothPoles(dipole, radius) / (exp(-dipole.decay) + exp(-dipole.decay * dipole.virtualHeight)));
}

// u.x picks a channel and a pole.
fn sampleDipoleRadius(reducedSigmaS: vec3f, sigmaA: vec3f, eta: f32, u: vec2f) -> f32 {
  let dipole = dipoleOf(reducedSigmaS, sigmaA, eta);
  let channel = min(u32(3.0 * u.x), 2u);
  let decay = dipole.decay[channel];
  let pReal = 1.0 / (1.0 + exp(decay * (1.0 - dipole.virtualHeight)));
  let depth = select(dipole.virtualHeight, 1.0, 3.0 * u.x - f32(channel) < pReal);
  // With y = log(distance / depth), the fraction that leaves farther out is exp(−y − rate (exp(y) − 1)).
  // That exponent is convex, so Newton's method converges from a bound above.
  let rate = decay * depth;
  let wanted = max(-log(1.0 - u.y), 0.0);
  var y = min(wanted, log(1.0 + wanted / max(rate, 1e-12)));
  for (var i = 0; i < 4; i++) {
    let growth = rate * exp(y);
    y -= (y + growth - rate - wanted) / (1.0 + growth);
  }
  return depth * sqrt(max(exp(2.0 * y) - 1.0, 0.0)) / dipole.sigmaT[channel];
}
