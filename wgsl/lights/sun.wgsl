// A distant light, from one direction or from a disc of even radiance.
import package::core::math::{FAR, PI};
import package::core::spectrum::Spectrum;
import package::lights::table::{Light, LightSample, NOT_A_LAMP, versine};

fn sunPdf(sun: Light) -> f32 {
  return select(0.0, 1.0 / (2.0 * PI * sun.size.x), sun.size.x > 0.0);
}

fn sunRadiance(sun: Light, direction: vec3f) -> Spectrum {
  return select(vec3f(0.0), sun.colour * sun.size.y, versine(direction, sun.direction) < sun.size.x);
}

fn sampleSun(sun: Light, u: vec2f) -> LightSample {
  var sample = LightSample(sun.direction, FAR, sun.colour, 0.0, NOT_A_LAMP);
  @if(SUN_DISCS) if (sun.size.x > 0.0) {
    let oneMinusCosine = u.x * sun.size.x;
    let angle = 2.0 * PI * u.y - PI;
    let across = sqrt(oneMinusCosine * (2.0 - oneMinusCosine)) * (cos(angle) * sun.right + sin(angle) * sun.up);
    sample.direction = (1.0 - oneMinusCosine) * sun.direction + across;
    // The mean cosine over the disc is 1 − size / 2, and the irradiance stays what it was.
    sample.weight = sun.colour / (1.0 - 0.5 * sun.size.x);
    sample.pdf = sunPdf(sun);
  }
  return sample;
}
