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

/** For wgsl/media/blackbody.wgsl. */
export function blackbodyInputs(): ShaderInputs {
  table ??= Float32Array.from(Array.from({ length: ROWS }, (_, index) => row(index)).flat());
  return {
    constants: { BLACKBODY_ROWS: ROWS, BLACKBODY_ROW_SCALE: `${ROW_SCALE}.0`, BLACKBODY_FIRST_ROW: `${FIRST_ROW}.0` },
    bindings: { blackbodyTable: table },
  };
}
