// Mie theory: the scattering of light by a clear sphere (Bohren and Huffman 1983, chapter 4). A sphere's size
// parameter x is its circumference over the wavelength, and m is its index of refraction.

/** The complex coefficients a and b of the series, from order 1 on. */
export type MieSeries = Record<'aReal' | 'aImaginary' | 'bReal' | 'bImaginary', Float64Array>;

/** Wiscombe's (1980) criterion. */
export const termsFor = (x: number): number => Math.ceil(x + 4.05 * Math.cbrt(x) + 2);

/** Of the Riccati-Bessel function ψ, at orders from 0. The recurrence is stable only downward. */
function logarithmicDerivatives(z: number, terms: number): Float64Array {
  const start = Math.max(terms, Math.ceil(z + 8 * Math.cbrt(z))) + 16;
  const values = new Float64Array(start + 1);
  for (let n = start; n > 0; n--) values[n - 1] = n / z - 1 / (values[n] + n / z);
  return values;
}

export function mieSeries(x: number, m: number): MieSeries {
  const terms = termsFor(x);
  const derivatives = logarithmicDerivatives(m * x, terms);
  const [aReal, aImaginary, bReal, bImaginary] = Array.from({ length: 4 }, () => new Float64Array(terms));
  let [psiBefore, psi, chiBefore, chi] = [Math.cos(x), Math.sin(x), -Math.sin(x), Math.cos(x)];
  // With no absorption, each coefficient is p / (p − i q) for real p and q.
  const set = (real: Float64Array, imaginary: Float64Array, n: number, factor: number) => {
    const [p, q] = [factor * psi - psiBefore, factor * chi - chiBefore];
    real[n - 1] = (p * p) / (p * p + q * q);
    imaginary[n - 1] = (p * q) / (p * p + q * q);
  };
  for (let n = 1; n <= terms; n++) {
    [psiBefore, psi] = [psi, ((2 * n - 1) / x) * psi - psiBefore];
    [chiBefore, chi] = [chi, ((2 * n - 1) / x) * chi - chiBefore];
    set(aReal, aImaginary, n, derivatives[n] / m + n / x);
    set(bReal, bImaginary, n, derivatives[n] * m + n / x);
  }
  return { aReal, aImaginary, bReal, bImaginary };
}

/** The angular functions π and τ at one cosine, each times (2n + 1) / (n (n + 1)). */
export type AngularFunctions = Record<'pi' | 'tau', Float64Array>;

export function angularFunctions(cosine: number, terms: number): AngularFunctions {
  const [pi, tau] = [new Float64Array(terms), new Float64Array(terms)];
  for (let n = 1, before = 0, own = 1; n <= terms; n++) {
    const weight = (2 * n + 1) / (n * (n + 1));
    pi[n - 1] = weight * own;
    tau[n - 1] = weight * (n * cosine * own - (n + 1) * before);
    [before, own] = [own, ((2 * n + 1) * cosine * own - (n + 1) * before) / n];
  }
  return { pi, tau };
}

/**
 * (|S₁|² + |S₂|²) / 2, at the functions' angle and at its supplement. Over the squared wavenumber, that is the
 * cross-section per steradian for unpolarised light.
 */
export function intensities(series: MieSeries, { pi, tau }: AngularFunctions): [own: number, mirrored: number] {
  const { aReal, aImaginary, bReal, bImaginary } = series;
  // π is even in the cosine where τ is odd, and the two swap from each order to the next.
  const parts = [0, 1].map((parity) => {
    let aPiR = 0, aPiI = 0, aTauR = 0, aTauI = 0, bPiR = 0, bPiI = 0, bTauR = 0, bTauI = 0; // prettier-ignore
    for (let i = parity; i < aReal.length; i += 2) {
      aPiR += aReal[i] * pi[i];
      aPiI += aImaginary[i] * pi[i];
      aTauR += aReal[i] * tau[i];
      aTauI += aImaginary[i] * tau[i];
      bPiR += bReal[i] * pi[i];
      bPiI += bImaginary[i] * pi[i];
      bTauR += bReal[i] * tau[i];
      bTauI += bImaginary[i] * tau[i];
    }
    return { ofPi: [aPiR, aPiI, bPiR, bPiI], ofTau: [bTauR, bTauI, aTauR, aTauI] };
  });
  let [own, mirrored] = [0, 0];
  for (let k = 0; k < 4; k++) {
    const [even, odd] = [parts[0].ofPi[k] + parts[1].ofTau[k], parts[1].ofPi[k] + parts[0].ofTau[k]];
    own += (even + odd) ** 2 / 2;
    mirrored += (even - odd) ** 2 / 2;
  }
  return [own, mirrored];
}
