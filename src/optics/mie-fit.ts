// Jendersie and d'Eon 2023: Mie scattering by water droplets, as a Henyey-Greenstein peak over a Draine bulk.
const { cos, exp, log, sin, tan } = Math;

export interface MieFit {
  readonly peakG: number;
  readonly bulkG: number;
  readonly alpha: number;
  readonly bulkWeight: number;
}

/** `d` is the droplets' diameter in micrometres, up to 50. */
export function mieFit(d: number): MieFit {
  const ln = log(d);
  if (d <= 0.1)
    return {
      peakG: 13.8 * d * d,
      bulkG: 1.1456 * d * sin(9.29044 * d),
      alpha: 250,
      bulkWeight: 0.252977 - 312.983 * d ** 4.3,
    };
  if (d < 1.5) {
    const ripple = cos(((ln - 0.238604) * (ln + 1.00667)) / (0.507522 - 0.15677 * ln));
    return {
      peakG: 0.862 - 0.143 * ln * ln,
      bulkG: 0.379685 * cos(1.19692 * ripple + 1.37932 * ln + 0.0625835) + 0.344213,
      alpha: 250,
      bulkWeight: 0.146209 * cos(3.38707 * ln + 2.11193) + 0.316072 + 0.0778917 * ln,
    };
  }
  if (d < 5)
    return {
      peakG: 0.0604931 * log(ln) + 0.940256,
      bulkG: 0.500411 - 0.081287 / (-2 * ln + tan(ln) + 1.27551),
      alpha: 7.30354 * ln + 6.31675,
      bulkWeight: 0.026914 * (ln - cos(5.68947 * (log(ln) - 0.0292149))) + 0.376475,
    };
  return {
    peakG: exp(-0.0990567 / (d - 1.67154)),
    bulkG: exp(-2.20679 / (d + 3.91029) - 0.428934),
    alpha: exp(3.62489 - 8.29288 / (d + 5.52825)),
    bulkWeight: exp(-0.599085 / (d - 0.641583) - 0.665888),
  };
}
