// CHANNELS: the volumes share the block's texels, so up to four make a group that one look-up reads.
import package::core::scene::scene;
import package::media::atlas::filteredBlock;
import package::media::grid::clampToGrid;

// Each vector goes by the components of a texel.
struct ChannelGroup {
  // A component that no volume shows has another's, and is never visible.
  volumes: vec4u,
  offsets: vec4f,
  scales: vec4f,
  // Nothing is visible outside these values.
  leastVisible: vec4f,
  greatestVisible: vec4f,
}

fn channelValues(group: u32, index: vec3f) -> vec4f {
  let slot = scene.channelGroups[group].volumes.x;
  let texels = filteredBlock(slot, clampToGrid(slot, index));
  let values = scene.channelGroups[group].offsets + scene.channelGroups[group].scales * texels;
  // Held inside the outermost pieces, so that a walk through them ends.
  return clamp(values, vec4f(-1e29), vec4f(1e29));
}

// For each channel, whether a value between these two may be seen.
fn mayBeVisible(group: u32, a: vec4f, b: vec4f) -> vec4<bool> {
  let channels = scene.channelGroups[group];
  return (max(a, b) > channels.leastVisible) & (min(a, b) < channels.greatestVisible);
}

fn bitsOf(channels: vec4<bool>) -> u32 {
  return dot(vec4u(channels), vec4u(1u, 2u, 4u, 8u));
}

// A GPU keeps a vector in memory if it is indexed by a variable, so a component is picked by a mask.
fn firstOf(bits: u32) -> vec4<bool> {
  return vec4u(bits & (0u - bits)) == vec4u(1u, 2u, 4u, 8u);
}

fn floatAt(numbers: vec4f, channel: vec4<bool>) -> f32 {
  return dot(select(vec4f(0.0), numbers, channel), vec4f(1.0));
}

fn integerAt(numbers: vec4u, channel: vec4<bool>) -> u32 {
  return dot(select(vec4u(0u), numbers, channel), vec4u(1u));
}
