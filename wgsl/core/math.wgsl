const PI = 3.14159265358979;

// Stands for an endless distance. Infinity itself is not dependable in WGSL.
const FAR = 1e30;

fn maxOf(v: vec3f) -> f32 {
  return max(v.x, max(v.y, v.z));
}

fn minOf(v: vec3f) -> f32 {
  return min(v.x, min(v.y, v.z));
}

fn average(v: vec3f) -> f32 {
  return (v.x + v.y + v.z) * (1.0 / 3.0);
}

fn luminance(colour: vec3f) -> f32 {
  return dot(colour, vec3f(0.2126, 0.7152, 0.0722));
}

// Turns `local`, whose z is along the unit vector `axis`, into the space of that vector (Duff et al. 2017).
fn aroundAxis(axis: vec3f, local: vec3f) -> vec3f {
  let side = select(-1.0, 1.0, axis.z >= 0.0);
  let a = -1.0 / (side + axis.z);
  let b = axis.x * axis.y * a;
  let tangent = vec3f(1.0 + side * axis.x * axis.x * a, side * b, -side * axis.x);
  let bitangent = vec3f(b, side + axis.y * axis.y * a, -axis.y);
  return local.x * tangent + local.y * bitangent + local.z * axis;
}

// The direction at a given cosine to `axis`, a fraction `u` of the way around it.
fn directionAround(axis: vec3f, cosine: f32, u: f32) -> vec3f {
  let sine = sqrt(max(0.0, 1.0 - cosine * cosine));
  // WGSL promises the accuracy of sin and cos only between −π and π.
  let angle = 2.0 * PI * u - PI;
  return aroundAxis(axis, vec3f(sine * cos(angle), sine * sin(angle), cosine));
}

// Has the pdf exp(−x).
fn sampleExponential(u: f32) -> f32 {
  return -log(1.0 - u);
}

// The mean of exp(−x) for x from 0 to `opticalDepth`.
fn meanTransmittance(opticalDepth: f32) -> f32 {
  return select((1.0 - exp(-opticalDepth)) / opticalDepth, 1.0 - 0.5 * opticalDepth, opticalDepth < 1e-3);
}
