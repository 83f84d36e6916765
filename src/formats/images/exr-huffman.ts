// The Huffman code over 16-bit words that PIZ and DWA share. Its last symbol repeats the word before.
import { ByteReader, damaged } from '../byte-reader.ts';

const WORDS = 65536;
const LONGEST_CODE = 58;
/** In the table of code lengths, the numbers above the longest stand for runs of unused symbols. */
const LONG_GAP = 63;
const LOOKUP_BITS = 12;

const badCode = (): Error => damaged('a block of pixels has a bad Huffman code');

/** Most significant bit first. */
class BitReader {
  position = 0;
  private readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  /** Up to 16 bits, with zeros past the end. */
  peek(count: number): number {
    const { bytes, position } = this;
    const at = position >>> 3;
    const window = (bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2];
    return (window >> (24 - (position & 7) - count)) & ((1 << count) - 1);
  }

  skip(count: number): void {
    if ((this.position += count) > 8 * this.bytes.length) throw badCode();
  }

  read(count: number): number {
    const value = this.peek(count);
    this.skip(count);
    return value;
  }
}

/** A canonical code in which the longest codes have the lowest numbers. */
class HuffmanCode {
  private readonly symbols = Array.from({ length: LONGEST_CODE + 1 }, (): number[] => []);
  private readonly firstCodes = new Int32Array(LONGEST_CODE + 1);
  /** 64 × symbol + length for every start of a short code, else 0. */
  private readonly lookup = new Int32Array(1 << LOOKUP_BITS);

  constructor(bits: BitReader, firstSymbol: number, lastSymbol: number) {
    for (let symbol = firstSymbol; symbol <= lastSymbol;) {
      const length = bits.read(6);
      if (length === LONG_GAP) symbol += bits.read(8) + 6;
      else if (length > LONGEST_CODE) symbol += length - LONGEST_CODE + 1;
      else this.symbols[length].push(symbol++);
    }
    bits.skip(-bits.position & 7);
    for (let length = LONGEST_CODE, code = 0; length > 0; length--) {
      this.firstCodes[length] = code;
      const spare = LOOKUP_BITS - length;
      for (const symbol of this.symbols[length]) {
        if (spare >= 0) this.lookup.fill(64 * symbol + length, code << spare, (code + 1) << spare);
        code++;
      }
      code >>= 1;
    }
  }

  read(bits: BitReader): number {
    let code = bits.peek(LOOKUP_BITS);
    const entry = this.lookup[code];
    bits.skip(entry ? entry & 63 : LOOKUP_BITS);
    if (entry) return entry >> 6;
    for (let length = LOOKUP_BITS + 1; length <= LONGEST_CODE; length++) {
      code = 2 * code + bits.read(1);
      const rank = code - this.firstCodes[length];
      if (rank >= 0 && rank < this.symbols[length].length) return this.symbols[length][rank];
    }
    throw badCode();
  }
}

export function decodeHuffman(packed: Uint8Array, words: Uint16Array): void {
  const reader = new ByteReader(packed);
  const [firstSymbol, repeatSymbol] = [reader.u32(), reader.u32()];
  if (repeatSymbol > WORDS) throw badCode();
  reader.take(12); // Lengths that are not needed.
  const bits = new BitReader(reader.bytes.subarray(reader.at));
  const code = new HuffmanCode(bits, firstSymbol, repeatSymbol);
  for (let written = 0; written < words.length;) {
    const symbol = code.read(bits);
    if (symbol !== repeatSymbol) words[written++] = symbol;
    else words.fill(words[written - 1], written, (written += bits.read(8)));
  }
}
