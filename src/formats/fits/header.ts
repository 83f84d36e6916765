// The header and data units of a FITS file, after version 4.0 of the standard.
import { InputError, quote } from '../../base/errors.ts';
import { hasMagic, latin1, readExactly } from '../bytes.ts';
import type { InputFile } from '../format.ts';
import { checkLimit } from '../limits.ts';
import { parseNumber } from '../text-header.ts';
import { productOf } from '../voxels.ts';

const BLOCK_BYTES = 2880;
const CARD_BYTES = 80;
const MAX_AXES = 999;
const MAX_UNITS = 2 ** 14;

export class Header {
  constructor(private readonly cards: ReadonlyMap<string, string>) {}

  text(keyword: string): string | undefined {
    const value = this.cards.get(keyword) ?? '';
    const quoted = /^\s*'((?:[^']|'')*)'/.exec(value)?.[1].replaceAll("''", "'");
    return (quoted ?? value.split('/')[0]).trim() || undefined;
  }

  number(keyword: string): number | undefined {
    const text = this.text(keyword);
    const value = text === undefined ? undefined : parseNumber(text);
    if (text === undefined || Number.isFinite(value)) return value;
    throw new InputError(`${keyword} holds ${quote(text, 40)}, which is not a finite number`);
  }

  count(keyword: string, fallback?: number): number {
    const value = this.number(keyword) ?? fallback;
    if (value === undefined) throw new InputError(`its header has no ${keyword}`);
    if (!Number.isSafeInteger(value) || value < 0) throw new InputError(`${keyword} is ${value}, which is no count`);
    return value;
  }
}

export interface Unit {
  readonly header: Header;
  /** Fastest first. */
  readonly sizes: readonly number[];
  /** Where its data starts. */
  readonly offset: number;
}

async function readHeader(file: InputFile, start: number): Promise<{ header: Header; end: number }> {
  const cards = new Map<string, string>();
  for (let end = start + BLOCK_BYTES; ; end += BLOCK_BYTES) {
    checkLimit('headerBytes', end - start);
    const block = await readExactly(file, end - BLOCK_BYTES, BLOCK_BYTES);
    for (let at = 0; at < BLOCK_BYTES; at += CARD_BYTES) {
      const keyword = latin1(block, at, 8).trim().toUpperCase();
      if (keyword === 'END') return { header: new Header(cards), end };
      if (hasMagic(block, '=', at + 8) && !cards.has(keyword))
        cards.set(keyword, latin1(block, at + 9, CARD_BYTES - 9));
    }
  }
}

/** Whatever follows the last extension is ignored, as the standard allows. */
export async function readUnits(file: InputFile): Promise<Unit[]> {
  const units: Unit[] = [];
  for (let start = 0; start === 0 || (start < file.size && hasMagic(await file.read(start, start + 8), 'XTENSION'));) {
    const { header, end } = await readHeader(file, start);
    const rank = header.count('NAXIS');
    if (rank > MAX_AXES) throw new InputError(`NAXIS is ${rank}, and the limit is ${MAX_AXES}`);
    const sizes = Array.from({ length: rank }, (_, i) => header.count(`NAXIS${i + 1}`));
    if (units.push({ header, sizes, offset: end }) > MAX_UNITS)
      throw new InputError(`it has more than the limit of ${MAX_UNITS} extensions`);
    // Random groups have no first axis.
    const values = rank === 0 ? 0 : productOf(sizes.slice(Number(header.text('GROUPS') === 'T')));
    const bytes =
      Math.abs((header.number('BITPIX') ?? 0) / 8) * header.count('GCOUNT', 1) * (header.count('PCOUNT', 0) + values);
    start = end + BLOCK_BYTES * Math.ceil(bytes / BLOCK_BYTES);
  }
  return units;
}
