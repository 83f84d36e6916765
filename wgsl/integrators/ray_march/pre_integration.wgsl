// A transfer function's integral over one step.
import package::integrators::ray_march::sample::{VolumeSample, opacityOf};
import package::integrators::ray_march::settings::work;
import package::media::classify_table::{PIECE_TEXELS, Piece, alphaOf, colourOf, extinctionOf, fractionOf, pieceAt};

const GAUSS_POINTS = vec2f(0.2113249, 0.7886751);

// Takes the value to be linear along the step (Engel et al. 2001). In place of their table, which would blur narrow
// features, this composites the pieces of the transfer function that the step crosses, in the order met.
// `current` is the piece of the first value, and becomes that of the second.
fn integratePieces(volume: u32, current: ptr<function, Piece>, values: vec2f, start: f32, end: f32) -> VolumeSample {
  var piece = *current;
  var depth = 0.0;
  var opacity = 0.0;
  // Colour, and place in the step, each times the opacity that it adds.
  var weighted = vec4f(0.0);
  loop {
    work += 2;
    if (piece.alpha.x + piece.alpha.y > 0.0) {
      let inPiece = clamp(values, vec2f(piece.start), vec2f(piece.end));
      let part = select((inPiece - values.x) / (values.y - values.x), vec2f(0.0, 1.0), values.x == values.y);
      let fractions = vec2f(fractionOf(piece, inPiece.x), fractionOf(piece, inPiece.y));
      let alphas = mix(vec2f(alphaOf(piece, fractions.x)), vec2f(alphaOf(piece, fractions.y)), GAUSS_POINTS);
      let sigmaT = vec2f(extinctionOf(volume, alphas.x), extinctionOf(volume, alphas.y));
      let sum = sigmaT.x + sigmaT.y;
      let partDepth = 0.5 * sum * abs(part.y - part.x) * (end - start);
      // The front of a thick part hides its back.
      let centre = dot(sigmaT, GAUSS_POINTS) / (max(sum, 1e-30) * (1.0 + partDepth / 6.0));
      let weight = (1.0 - opacity) * opacityOf(partDepth);
      weighted += weight * vec4f(colourOf(piece, mix(fractions.x, fractions.y, centre)), mix(part.x, part.y, centre));
      opacity += weight;
      depth += partDepth;
    }
    let onward = i32(values.y >= piece.end) - i32(values.y < piece.start);
    if (onward == 0) { break; }
    piece = pieceAt(piece.place + PIECE_TEXELS * onward);
  }
  *current = piece;
  weighted = select(vec4f(0.0, 0.0, 0.0, 0.5), weighted / opacity, opacity > 1e-30);
  return VolumeSample(weighted.rgb, depth, mix(start, end, weighted.w), volume);
}
