// OpenEXR's PIZ codec: 16-bit words are renumbered densely, put through a Haar wavelet, and Huffman coded.
import { ByteReader, damaged } from '../byte-reader.ts';
import { interleavePlanes, type BlockDecoder } from './exr-block.ts';

const WORDS = 65536;
const LONGEST_CODE = 58;
/** In the table of code lengths, the numbers above the longest stand for runs of unused symbols. */
const LONG_GAP = 63;
const LOOKUP_BITS = 12;

const badBlock = (): Error => damaged('a PIZ block cannot be decompressed');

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
    if ((this.position += count) > 8 * this.bytes.length) throw badBlock();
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
    throw badBlock();
  }
}

function decodeHuffman(reader: ByteReader, words: Uint16Array): void {
  const [firstSymbol, repeatSymbol] = [reader.u32(), reader.u32()];
  if (repeatSymbol > WORDS) throw badBlock();
  reader.take(12); // Lengths that are not needed.
  const bits = new BitReader(reader.bytes.subarray(reader.at));
  const code = new HuffmanCode(bits, firstSymbol, repeatSymbol);
  for (let written = 0; written < words.length;) {
    const symbol = code.read(bits);
    if (symbol !== repeatSymbol) words[written++] = symbol;
    else words.fill(words[written - 1], written, (written += bits.read(8)));
  }
}

/** Turns a mean at `a` and a difference at `b` back into two words. */
type PairDecoder = (words: Uint16Array, a: number, b: number) => void;

const undoSignedPair: PairDecoder = (words, a, b) => {
  const difference = (words[b] << 16) >> 16;
  words[a] += (difference & 1) + (difference >> 1);
  words[b] = words[a] - difference;
};

const undoModularPair: PairDecoder = (words, a, b) => {
  const difference = words[b];
  words[b] = words[a] - (difference >> 1);
  words[a] = words[b] + difference - 0x8000;
};

/** `stride` is the number of words from one sample to the next. */
function undoWavelet(words: Uint16Array, width: number, height: number, stride: number, undoPair: PairDecoder): void {
  for (let step = (2 ** (31 - Math.clz32(Math.min(width, height)))) >> 1; step >= 1; step >>= 1) {
    const [right, down] = [step * stride, step * stride * width];
    for (let y = 0; y + step <= height; y += 2 * step)
      for (let x = 0; x + step <= width; x += 2 * step) {
        const at = (y * width + x) * stride;
        const hasRight = x + 2 * step <= width;
        const hasBelow = y + 2 * step <= height;
        if (hasBelow) undoPair(words, at, at + down);
        if (hasBelow && hasRight) undoPair(words, at + right, at + right + down);
        if (hasRight) undoPair(words, at, at + right);
        if (hasBelow && hasRight) undoPair(words, at + down, at + right + down);
      }
  }
}

/** The words that occur, in order. Zero always counts. */
function readUsedWords(reader: ByteReader): number[] {
  const [first, last] = [reader.u16(), reader.u16()];
  if (last >= WORDS / 8) throw badBlock();
  const used = [0];
  for (let byte = first; byte <= last; byte++)
    for (let bits = reader.u8(), word = 8 * byte; bits; bits >>= 1, word++) if (bits & 1 && word > 0) used.push(word);
  return used;
}

export const decodePiz: BlockDecoder = (packed, target, shape) => {
  const reader = new ByteReader(packed);
  const used = readUsedWords(reader);
  const words = new Uint16Array(target.length / 2);
  decodeHuffman(new ByteReader(reader.slice(reader.u32())), words);

  const undoPair = used.length <= 2 ** 14 ? undoSignedPair : undoModularPair;
  let start = 0;
  for (const { bytes } of shape.channels) {
    for (let word = 0; word < bytes / 2; word++)
      undoWavelet(words.subarray(start + word), shape.width, shape.height, bytes / 2, undoPair);
    start += (shape.width * shape.height * bytes) / 2;
  }
  for (let n = 0; n < words.length; n++) words[n] = used[words[n]];
  interleavePlanes(new Uint8Array(words.buffer), target, shape);
};
