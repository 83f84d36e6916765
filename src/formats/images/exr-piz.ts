// OpenEXR's PIZ codec: 16-bit words are renumbered densely, put through a Haar wavelet, and Huffman coded.
import { ByteReader, damaged } from '../byte-reader.ts';
import { interleavePlanes, type BlockDecoder } from './exr-block.ts';
import { decodeHuffman } from './exr-huffman.ts';

const BITMAP_BYTES = 65536 / 8;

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
  if (last >= BITMAP_BYTES) throw damaged('a PIZ block has a bad bitmap');
  const used = [0];
  for (let byte = first; byte <= last; byte++)
    for (let bits = reader.u8(), word = 8 * byte; bits; bits >>= 1, word++) if (bits & 1 && word > 0) used.push(word);
  return used;
}

export const decodePiz: BlockDecoder = (packed, target, shape) => {
  const reader = new ByteReader(packed);
  const used = readUsedWords(reader);
  const words = new Uint16Array(target.length / 2);
  decodeHuffman(reader.slice(reader.u32()), words);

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
