// Local lighting. Without SHADED, matter shows its own colour. DIFFUSE adds lights to the ambient term, and PHONG,
// BLINN_PHONG or COOK_TORRANCE their highlights.
import package::core::scene::scene;
import package::integrators::ray_march::settings::work;

struct Light {
  // In the world, towards the light.
  direction: vec3f,
  colour: vec3f,
}

struct Lighting {
  ambient: f32,
  diffuse: f32,
  specular: f32,
  shininess: f32,
  roughness: f32,
  metallic: f32,
  headlight: f32,
  lightCount: u32,
  // Gives 0 at the front of the volumes and 1 at their back.
  depthPlane: vec4f,
  depthCue: f32,
  // The cosine of the lights' angular radius.
  softness: f32,
  occlusionRadius: f32,
  lights: array<Light, 8>,
}

// `facing` is as in normal.wgsl.
fn shade(colour: vec3f, facing: vec4f, toEye: vec3f) -> vec3f {
  var sum = fromSurroundings(colour, facing, toEye);
  @if(LIGHTS) {
    work += i32(scene.lighting.lightCount);
    for (var light = 0u; light < scene.lighting.lightCount; light++) { sum += fromLight(light, colour, facing, toEye); }
  }
  return sum;
}

// The light that casts no shadow to be seen, and that ambient occlusion dims.
fn fromSurroundings(colour: vec3f, facing: vec4f, toEye: vec3f) -> vec3f {
  var sum = scene.lighting.ambient * colour;
  @if(DIFFUSE) { sum += scene.lighting.headlight * reflected(colour, facing, toEye, toEye); }
  return sum;
}

fn fromLight(light: u32, colour: vec3f, facing: vec4f, toEye: vec3f) -> vec3f {
  return scene.lighting.lights[light].colour * reflected(colour, facing, toEye, scene.lighting.lights[light].direction);
}

fn reflected(colour: vec3f, facing: vec4f, toEye: vec3f, toLight: vec3f) -> vec3f {
  let normal = facing.xyz;
  let cosine = dot(normal, toLight);
  var matt = scene.lighting.diffuse * cosine * colour;
  var highlight = vec3f(0.0);
  @if(PHONG) { highlight += lobe(dot(reflect(-toLight, normal), toEye)); }
  @if(BLINN_PHONG) { highlight += lobe(dot(normal, halfway(toEye, toLight))); }
  @if(COOK_TORRANCE) {
    highlight = cookTorrance(colour, normal, toEye, toLight);
    matt *= 1.0 - scene.lighting.metallic * facing.w;
  }
  return select(vec3f(0.0), matt + facing.w * highlight, cosine > 0.0);
}

fn halfway(a: vec3f, b: vec3f) -> vec3f {
  return (a + b) / max(length(a + b), 1e-6);
}

fn lobe(cosine: f32) -> f32 {
  return scene.lighting.specular * pow(clamp(cosine, 1e-6, 1.0), scene.lighting.shininess);
}

// π × BRDF × cosine, with Beckmann's slopes, V-shaped grooves and Schlick's approximation of Fresnel's equations.
fn cookTorrance(colour: vec3f, normal: vec3f, toEye: vec3f, toLight: vec3f) -> vec3f {
  let facet = halfway(toEye, toLight);
  let tilt = clamp(dot(normal, facet), 1e-3, 1.0);
  let view = max(dot(normal, toEye), 1e-3);
  let incidence = clamp(dot(facet, toEye), 1e-3, 0.999999);
  let variance = pow(scene.lighting.roughness, 4.0);
  let slopes = exp((1.0 - 1.0 / (tilt * tilt)) / variance) / (variance * pow(tilt, 4.0));
  let unmasked = min(1.0, 2.0 * tilt * min(view, dot(normal, toLight)) / incidence);
  let headOn = mix(vec3f(scene.lighting.specular * scene.lighting.specular), colour, scene.lighting.metallic);
  let fresnel = mix(headOn, saturate(50.0 * headOn), pow(1.0 - incidence, 5.0));
  return fresnel * slopes * unmasked / (4.0 * view);
}

fn cueDepth(colour: vec3f, world: vec3f) -> vec3f {
  let depth = saturate(dot(scene.lighting.depthPlane, vec4f(world, 1.0)));
  return mix(colour, scene.settings.background.rgb, scene.lighting.depthCue * depth);
}
