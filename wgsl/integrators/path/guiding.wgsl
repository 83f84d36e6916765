// Adjoint-driven roulette and splitting (Vorba and Křivánek 2016; in volumes, Herholz and others 2019). The light cache
// says how much light a path can expect where it is. A path that has moved into more light than its pixel has splits,
// and one that has moved into less plays roulette. So does one that is deep inside, since what it will find costs far
// more to reach (Rath and others 2022). The numbers are those that gave the least error in a given time on clouds.
import package::core::scene::scene;
import package::integrators::path::state::Path;
import package::integrators::path::sun_map::SunGuide;

// Beside the light's mean radiance. Errors matter no more in darker places, where the cache is least sure too.
const LEAST_FLUENCE = 0.1;

// A path that is worth more than this splits.
const SPLITTING_THRESHOLD = 1.5;

// 1 over the fluence at the path's first vertex, which stands for its pixel's brightness.
fn pixelScale(path: Path) -> f32 {
  @if(GUIDING) { return path.pixelScale; }
  @else { return 1.0; }
}

// For a path that has just scattered.
fn notePixelScale(path: ptr<function, Path>, guide: SunGuide) {
  @if(GUIDING) if (path.depth == 1u) { path.pixelScale = 1.0 / (guide.fluence + LEAST_FLUENCE); }
}

// What a unit of throughput is worth here, beside one at the path's first vertex.
fn diffuseImportance(path: Path, guide: SunGuide) -> f32 {
  @if(GUIDING) {
    // In transport mean free paths. Neither bound is far too large where the other is.
    let scale = scene.sunMap.transportScale;
    let depthInside = min(scale * guide.depthToSun, sqrt(0.5 * scale * f32(path.depth)));
    return (guide.fluence + LEAST_FLUENCE) * path.pixelScale * inverseSqrt(max(depthInside, 1.0));
  }
  @else { return 1.0; }
}
