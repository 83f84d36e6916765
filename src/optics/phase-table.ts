// A phase function given by its values, on nodes that a shader can find without a search: wgsl/phase/table.wgsl.
import { eachAxis, type Vec3 } from '../base/vector.ts';

/** They are 0.04° to 0.06° apart. */
export const TABLE_NODES = 4096;

/** At any scale, and linear between rows. Angles are in radians from straight ahead, and never fall. */
export type PhaseRows = readonly (readonly [angle: number, value: Vec3])[];

/** Linear in the cosine between nodes. Each channel integrates to 1 over the sphere. */
export interface PhaseTable {
  readonly channels: readonly [Float64Array, Float64Array, Float64Array];
  readonly isGrey: boolean;
  readonly meanCosine: number;
}

/** Nodes are even in sin(θ/2) − cos(θ/2), which is nearly even in θ and takes only square roots. */
export function nodeCosine(node: number): number {
  const d = (2 * node) / (TABLE_NODES - 1) - 1;
  return -d * Math.sqrt(2 - d * d);
}

function segmentOf(cosine: number): number {
  const d = Math.sqrt((1 - cosine) / 2) - Math.sqrt((1 + cosine) / 2);
  return Math.min(Math.floor(((d + 1) / 2) * (TABLE_NODES - 1)), TABLE_NODES - 2);
}

const fractionIn = (segment: number, cosine: number) =>
  (nodeCosine(segment) - cosine) / (nodeCosine(segment) - nodeCosine(segment + 1));

/** The probability of each segment between two nodes. */
export const segmentMasses = (values: Float64Array): Float64Array =>
  values.slice(1).map((next, i) => Math.PI * (values[i] + next) * (nodeCosine(i) - nodeCosine(i + 1)));

/** The mean of the channels, per steradian. */
export function tableValue({ channels }: PhaseTable, cosine: number): number {
  const segment = segmentOf(cosine);
  const fraction = fractionIn(segment, cosine);
  return (
    channels.reduce((sum, values) => sum + (1 - fraction) * values[segment] + fraction * values[segment + 1], 0) / 3
  );
}

/** Gauss and Legendre's rule of two points, on the unit interval. */
const QUADRATURE = [0.5 - Math.sqrt(1 / 12), 0.5 + Math.sqrt(1 / 12)];

/** A node takes the weighted mean over its two segments, so even a peak that is narrower than they are keeps its light. */
function project(rows: PhaseRows): PhaseTable['channels'] {
  const nodeAngles = Array.from({ length: TABLE_NODES }, (_, node) => Math.acos(nodeCosine(node)));
  const cuts = Float64Array.from([...nodeAngles, ...rows.map(([angle]) => angle)]).sort();
  const [weights, ...sums] = Array.from({ length: 4 }, () => new Float64Array(TABLE_NODES));
  for (let cut = 1, row = 0; cut < cuts.length; cut++) {
    const width = cuts[cut] - cuts[cut - 1];
    for (const place of width > 0 ? QUADRATURE : []) {
      const angle = cuts[cut - 1] + place * width;
      while (row + 2 < rows.length && rows[row + 1][0] < angle) row++;
      const [[from, before], [to, after]] = [rows[row], rows[row + 1]];
      const along = Math.min(Math.max((angle - from) / (to - from || 1), 0), 1);
      const segment = segmentOf(Math.cos(angle));
      const fraction = Math.min(Math.max(fractionIn(segment, Math.cos(angle)), 0), 1);
      [1 - fraction, fraction].forEach((hat, side) => {
        const weight = hat * width * Math.sin(angle);
        weights[segment + side] += weight;
        sums.forEach((sum, c) => (sum[segment + side] += weight * (before[c] + along * (after[c] - before[c]))));
      });
    }
  }
  const [red, green, blue] = sums.map((sum) => {
    const values = sum.map((value, node) => value / weights[node]);
    const integral = segmentMasses(values).reduce((a, b) => a + b);
    return values.map((value) => value / integral);
  });
  return [red, green, blue];
}

/** There must be two rows, and some light in every channel. */
export function tabulate(rows: PhaseRows): PhaseTable {
  const channels = project(rows);
  const [red, green, blue] = eachAxis((c) =>
    segmentMasses(channels[c]).reduce((sum, mass, i) => sum + (mass * (nodeCosine(i) + nodeCosine(i + 1))) / 2, 0),
  );
  return {
    channels,
    isGrey: rows.every(([, [r, g, b]]) => r === g && g === b),
    meanCosine: (red + green + blue) / 3,
  };
}
