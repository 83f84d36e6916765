import { InputError } from '../../base/errors.ts';
import { formatCount } from '../bytes.ts';

/** A 16K latitude-longitude map. */
const MAX_PIXELS = 2 ** 27;

export function checkImageSize(width: number, height: number): void {
  if (!(width >= 1 && height >= 1)) throw new InputError(`it declares a size of ${width} × ${height} pixels`);
  if (width * height > MAX_PIXELS)
    throw new InputError(`it declares ${width} × ${height} pixels, and the limit is ${formatCount(MAX_PIXELS)}`);
}
