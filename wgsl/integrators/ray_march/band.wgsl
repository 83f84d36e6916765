// Which tiles of 8 × 8 pixels a dispatch of the ray marcher works on. A ray that runs out of work is paused, and the
// next dispatch then goes on with the same tiles. That is decided here, so that the host need not wait to hear of it.
import package::film::batch::batch;
import package::film::pixel::filmLayout;

// Tiles count through the film, and then through its samples.
struct Band {
  sample: u32,
  firstTile: u32,
  tileCount: u32,
  // The dispatches that it has had before this one.
  resumes: u32,
}

struct BandState {
  band: Band,
  hasPausedRays: atomic<u32>,
}

struct Dispatch {
  // Its index in `bandStates`. The other is the last dispatch's.
  parity: u32,
  // The size of the next band, if the last one is done.
  offeredTiles: u32,
  // Neighbours in the count are this far apart in the film, so that any band costs about as much as any other.
  stride: u32,
}

var<uniform> dispatch: Dispatch;
var<storage, read_write> bandStates: array<BandState, 2>;

fn tilesOfFilm() -> vec2u {
  return (filmLayout.size + 7u) / 8u;
}

// The same for every invocation.
fn currentBand() -> Band {
  let last = bandStates[1u - dispatch.parity].band;
  if (atomicLoad(&bandStates[1u - dispatch.parity].hasPausedRays) != 0u) {
    return Band(last.sample, last.firstTile, last.tileCount, last.resumes + 1u);
  }
  let perSample = tilesOfFilm().x * tilesOfFilm().y;
  let sample = last.sample + (last.firstTile + last.tileCount) / perSample;
  let firstTile = (last.firstTile + last.tileCount) % perSample;
  // No two rays of a band may add to the same slot.
  let left = min(batch.endSample - sample, filmLayout.planes) * perSample - firstTile;
  return Band(sample, firstTile, min(dispatch.offeredTiles, left), 0u);
}

// The top left pixel of a band's nth tile, and in z its sample.
fn tileInBand(band: Band, n: u32) -> vec3u {
  let tiles = tilesOfFilm();
  let perSample = tiles.x * tiles.y;
  let tile = (band.firstTile + n) % perSample * dispatch.stride % perSample;
  return vec3u(8u * vec2u(tile % tiles.x, tile / tiles.x), band.sample + (band.firstTile + n) / perSample);
}
