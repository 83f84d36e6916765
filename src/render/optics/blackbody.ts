import { scale } from '../../base/vector.ts';
import type { ShaderInputs } from '../../gpu/shader.ts';
import { blackbodyXyz } from '../../optics/blackbody.ts';
import { xyzToRgb } from '../../optics/spectrum.ts';

const ROWS = 128;
/** Row i is at the temperature (ROW_SCALE / (i + FIRST_ROW))²: from 41,000 K down to 400 K. */
const ROW_SCALE = 2835;
const FIRST_ROW = 14;

let table: Float32Array | undefined;

function row(index: number): number[] {
  const xyz = blackbodyXyz((ROW_SCALE / (index + FIRST_ROW)) ** 2);
  return [...scale(xyzToRgb(xyz), 1 / xyz[1]), Math.log2(xyz[1])];
}

const rows = () => (table ??= Float32Array.from(Array.from({ length: ROWS }, (_, index) => row(index)).flat()));

/** log2 of a black body's luminance, between the table's rows as the shader has it, so that the two errors cancel. */
export function luminanceStops(kelvin: number): number {
  const place = ROW_SCALE / Math.sqrt(Math.max(kelvin, 1)) - FIRST_ROW;
  const index = Math.min(Math.max(Math.trunc(place), 0), ROWS - 2);
  const [lower, upper] = [index, index + 1].map((i) => rows()[4 * i + 3]);
  return lower + (upper - lower) * (place - index);
}

/** For wgsl/media/blackbody.wgsl. */
export function blackbodyInputs(): ShaderInputs {
  return {
    constants: { BLACKBODY_ROWS: ROWS, BLACKBODY_ROW_SCALE: `${ROW_SCALE}.0`, BLACKBODY_FIRST_ROW: `${FIRST_ROW}.0` },
    bindings: { blackbodyTable: rows() },
  };
}
