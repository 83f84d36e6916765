// Fire along a flight, by systematic sampling: its emission is looked up at even steps, all shifted by one random
// number, and only in cells that burn. Where the medium is dense the steps shorten, to stay within the light's reach.
import package::core::geometry::pointOn;
import package::core::math::FAR;
import package::core::scene::scene;
import package::core::spectrum::Spectrum;
import package::integrators::path::flight::{Flight, airWeightAlong, transmittedBeta};
import package::lights::fire::fireMisWeight;
import package::media::fire::fireEmissionAt;

// For each cell of the majorant grid that a ray crosses. Later rays bring little of a pixel's light.
const CAMERA_SAMPLES_PER_CELL = 2.0;
const LATER_SAMPLES_PER_CELL = 1.0;
const SAMPLES_PER_COLLISION = 0.5;

struct FireSamples {
  // Per unit of distance: at least, and in the flight's segment.
  leastRate: f32,
  rate: f32,
  // The fraction of a step that is left until the next one. It is 0 while one is due.
  phase: f32,
}

fn newFireSamples(isCameraRay: bool, u: f32) -> FireSamples {
  let perCell = select(LATER_SAMPLES_PER_CELL, CAMERA_SAMPLES_PER_CELL, isCameraRay);
  return FireSamples(perCell / scene.settings.cellSide, 0.0, 1.0 - u);
}

fn fireSampleRate(flight: Flight) -> f32 {
  let rate = max(flight.fire.leastRate, SAMPLES_PER_COLLISION * flight.segment.sigmaMaj);
  return select(0.0, rate, flight.segment.burns != 0u && flight.scatterPdf >= 0.0);
}

fn nextFireSample(flight: Flight) -> f32 {
  return select(FAR, flight.t + flight.fire.phase / flight.fire.rate, flight.fire.rate > 0.0);
}

// For a flight that goes on to `t`, where no sample is due yet.
fn passFire(flight: ptr<function, Flight>, t: f32) {
  flight.fire.phase = max(flight.fire.phase - flight.fire.rate * (t - flight.t), 1e-20);
}

fn isFireSampleDue(flight: Flight) -> bool {
  @if(FIRE) { return flight.fire.phase <= 0.0; }
  @else { return false; }
}

// Returns the emission that the flight's position stands for.
fn takeFireSample(flight: ptr<function, Flight>) -> Spectrum {
  flight.fire.phase = 1.0;
  var emission = fireEmissionAt(pointOn(flight.ray, flight.t), flight.solid);
  @if(SAMPLED_FIRE) { emission *= fireMisWeight(flight.scatterPdf, flight.tOrigin + flight.t); }
  return transmittedBeta(*flight) * airWeightAlong(*flight, flight.t) * emission / flight.fire.rate;
}
