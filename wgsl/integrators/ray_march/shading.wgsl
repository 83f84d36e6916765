// Local lighting. Without SHADED, a sample shows its own colour. DIFFUSE adds lights to the ambient term, and PHONG,
// BLINN_PHONG or COOK_TORRANCE their highlights.
import package::core::scene::scene;
import package::integrators::ray_march::normal::Normal;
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

fn shade(colour: vec3f, normal: Normal, toEye: vec3f) -> vec3f {
  var sum = ambientRadiance(colour, normal, toEye);
  @if(LIGHTS) {
    work += i32(scene.lighting.lightCount);
    for (var light = 0u; light < scene.lighting.lightCount; light++) {
      sum += directRadiance(light, colour, normal, toEye);
    }
  }
  return sum;
}

// The light that casts no shadow to be seen, and that ambient occlusion dims.
fn ambientRadiance(colour: vec3f, normal: Normal, toEye: vec3f) -> vec3f {
  var sum = scene.lighting.ambient * colour;
  @if(DIFFUSE) { sum += scene.lighting.headlight * reflectance(colour, normal, toEye, toEye); }
  return sum;
}

fn directRadiance(light: u32, colour: vec3f, normal: Normal, toEye: vec3f) -> vec3f {
  let toLight = scene.lighting.lights[light].direction;
  return scene.lighting.lights[light].colour * reflectance(colour, normal, toEye, toLight);
}

// π × BRDF × cosine.
fn reflectance(colour: vec3f, normal: Normal, toEye: vec3f, toLight: vec3f) -> vec3f {
  let cosine = dot(normal.direction, toLight);
  var diffuse = scene.lighting.diffuse * cosine * colour;
  var specular = vec3f(0.0);
  @if(PHONG) { specular += specularLobe(dot(reflect(-toLight, normal.direction), toEye)); }
  @if(BLINN_PHONG) { specular += specularLobe(dot(normal.direction, halfVector(toEye, toLight))); }
  @if(COOK_TORRANCE) {
    specular = cookTorrance(colour, normal.direction, toEye, toLight);
    diffuse *= 1.0 - scene.lighting.metallic * normal.confidence;
  }
  return select(vec3f(0.0), diffuse + normal.confidence * specular, cosine > 0.0);
}

fn halfVector(a: vec3f, b: vec3f) -> vec3f {
  return (a + b) / max(length(a + b), 1e-6);
}

fn specularLobe(cosine: f32) -> f32 {
  return scene.lighting.specular * pow(clamp(cosine, 1e-6, 1.0), scene.lighting.shininess);
}

// Its specular part, with Beckmann's slopes, V-shaped grooves and Schlick's approximation of Fresnel's equations.
fn cookTorrance(colour: vec3f, normal: vec3f, toEye: vec3f, toLight: vec3f) -> vec3f {
  let h = halfVector(toEye, toLight);
  let cosThetaH = clamp(dot(normal, h), 1e-3, 1.0);
  let cosThetaO = max(dot(normal, toEye), 1e-3);
  let cosThetaD = clamp(dot(h, toEye), 1e-3, 0.999999);
  let variance = pow(scene.lighting.roughness, 4.0);
  let distribution = exp((1.0 - 1.0 / (cosThetaH * cosThetaH)) / variance) / (variance * pow(cosThetaH, 4.0));
  let masking = min(1.0, 2.0 * cosThetaH * min(cosThetaO, dot(normal, toLight)) / cosThetaD);
  let f0 = mix(vec3f(scene.lighting.specular * scene.lighting.specular), colour, scene.lighting.metallic);
  let fresnel = mix(f0, saturate(50.0 * f0), pow(1.0 - cosThetaD, 5.0));
  return fresnel * distribution * masking / (4.0 * cosThetaO);
}

fn cueDepth(colour: vec3f, world: vec3f) -> vec3f {
  let depth = saturate(dot(scene.lighting.depthPlane, vec4f(world, 1.0)));
  return mix(colour, scene.settings.background.rgb, scene.lighting.depthCue * depth);
}
