// One term of a phase function. A `cosine` is that of the deflection, so 1 is straight on.

// Shapes. 0 is Henyey-Greenstein's.
const SCHLICK = 1u;
const DRAINE = 2u;
const TABLE = 3u;

struct Lobe {
  // Schlick's k, for that shape.
  g: f32,
  // The cosine at which the lobe is greatest, 1 or −1, and 1 − |g|. In these terms a narrow lobe loses no digits.
  peak: f32,
  gap: f32,
  // The lobe's weight times its normalisation.
  scale: f32,
  // Draine's α, or a table's first row in its texture.
  alpha: f32,
  shape: u32,
  // The random numbers that pick this lobe begin at `cdf`, and span its weight.
  cdf: f32,
  inverseWeight: f32,
}
