// Transfer functions as lists of straight pieces. Nothing is resampled, so no feature is too narrow to be kept.
import package::core::scene::scene;
import package::media::channels::VectorGrid;

// Lists are given by the place of their first entry in the table, and their length.
struct Transfer {
  worldToLabel: mat3x4f,
  labelSize: vec3i,
  firstLabelVoxel: i32,
  pieces: vec2i,
  gradientPieces: vec2i,
  features: vec2i,
  firstLabel: i32,
  perUnitDistance: f32,
  @if(COLOUR_GRIDS) colourGrid: VectorGrid,
}

// Holds from `start` up to, but not at, `end`. The first and last pieces of a list are endless.
struct Piece {
  place: i32,
  start: f32,
  end: f32,
  // At both ends.
  alpha: vec2f,
}

const PIECE_TEXELS = 3;
const MOST_ALPHA = 0.9999;

var classTable: texture_2d<f32>;

fn tableEntry(place: i32) -> vec4f {
  return textureLoad(classTable, vec2i(place & 1023, place >> 10u), 0);
}

fn pieceAt(place: i32) -> Piece {
  let entry = tableEntry(place);
  return Piece(place, entry.x, entry.y, entry.zw);
}

fn findPiece(list: vec2i, value: f32) -> Piece {
  var place = list.x;
  for (var count = list.y; count > 1; count -= count >> 1u) {
    let middle = place + PIECE_TEXELS * (count >> 1u);
    place = select(place, middle, value >= tableEntry(middle).x);
  }
  return pieceAt(place);
}

// How far through the piece a value lies.
fn fractionOf(piece: Piece, value: f32) -> f32 {
  return saturate((value - piece.start) / (piece.end - piece.start));
}

fn alphaOf(piece: Piece, fraction: f32) -> f32 {
  return mix(piece.alpha.x, piece.alpha.y, fraction);
}

fn colourOf(piece: Piece, fraction: f32) -> vec3f {
  return mix(tableEntry(piece.place + 1).rgb, tableEntry(piece.place + 2).rgb, fraction);
}

fn extinctionOf(volume: u32, alpha: f32) -> f32 {
  // Near 1 the logarithm is only accurate in absolute terms, which would lose a faint haze.
  let series = alpha * (1.0 + alpha * (0.5 + alpha / 3.0));
  return scene.transfers[volume].perUnitDistance * select(-log(1.0 - min(alpha, MOST_ALPHA)), series, alpha < 0.02);
}
