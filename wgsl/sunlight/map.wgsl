// A rough map of the optical depth toward the strongest sun. In a final render it only says where effort pays, so
// its errors cost noise and never bias.
struct SunMap {
  // Texels along z follow the sunlight.
  worldToTexel: mat3x4f,
  texelToWorld: mat3x4f,
  // Points at the sun.
  direction: vec3f,
  // Schlick's k for the lobe about the sun into which paths fork.
  lobe: f32,
  lastTexel: vec3f,
  // Forks to a vertex in full sun; above 1, it reaches deeper.
  forkRate: f32,
}

@group(0) @binding(76) var<uniform> sunMap: SunMap;
@group(0) @binding(77) var sunDepths: texture_3d<f32>;

// `jitter` is in texels, and blurs them.
fn depthToSun(world: vec3f, jitter: vec3f) -> f32 {
  let texel = clamp(vec4f(world, 1.0) * sunMap.worldToTexel + jitter, vec3f(0.0), sunMap.lastTexel);
  return textureLoad(sunDepths, vec3i(texel), 0).x;
}
