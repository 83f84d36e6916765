// Inflates many small zlib streams (RFC 1950 and 1951), such as one for each leaf of a VDB. DecompressionStream cannot
// do that synchronously, and fflate builds large tables afresh for each. Large streams go through inflate.ts.
import { damaged } from './byte-reader.ts';
import { viewOf } from './bytes.ts';

const LONGEST_CODE = 15;
const LOOKUP_BITS = 10;
const LOOKUP_MASK = (1 << LOOKUP_BITS) - 1;
const END_OF_BLOCK = 256;
const LENGTH_CODE_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

const badStream = (): Error => damaged('a zip block cannot be inflated');

/** Deflate packs bits from the low end of a byte, but Huffman codes from their high end. */
const REVERSED = Uint16Array.from({ length: 1 << LOOKUP_BITS }, (_, code) =>
  parseInt([...code.toString(2).padStart(LOOKUP_BITS, '0')].reverse().join(''), 2),
);

class HuffmanCode {
  /** 16 × symbol + length for every start of a short code, else 0. */
  readonly lookup = new Uint16Array(1 << LOOKUP_BITS);
  private readonly counts = new Uint16Array(LONGEST_CODE + 1);
  private readonly ranks = new Uint16Array(LONGEST_CODE + 1);
  /** In the order of their codes. */
  private readonly symbols = new Uint16Array(288);

  build(lengths: Uint8Array, start: number, count: number): this {
    const { lookup, counts, ranks, symbols } = this;
    counts.fill(0);
    for (let symbol = 0; symbol < count; symbol++) counts[lengths[start + symbol]]++;
    for (let length = 1, rank = 0; length <= LONGEST_CODE; rank += counts[length++]) ranks[length] = rank;
    for (let symbol = 0; symbol < count; symbol++)
      if (lengths[start + symbol]) symbols[ranks[lengths[start + symbol]]++] = symbol;
    // The table doubles with each length, so that every code is entered only once.
    lookup[0] = 0;
    for (let length = 1, code = 0, rank = 0; length <= LOOKUP_BITS; length++, code <<= 1) {
      lookup.copyWithin(1 << (length - 1), 0, 1 << (length - 1));
      const end = rank + counts[length];
      if (code + counts[length] > 1 << length) throw badStream();
      while (rank < end) lookup[REVERSED[code++ << (LOOKUP_BITS - length)]] = 16 * symbols[rank++] + length;
    }
    return this;
  }

  /** What `lookup` would hold for the code that `bits` start with, however long it is. */
  search(bits: number): number {
    for (let length = 1, code = 0, rank = 0; length <= LONGEST_CODE; length++, bits >>= 1) {
      code = 2 * code + (bits & 1);
      if (code < this.counts[length]) return 16 * this.symbols[rank + code] + length;
      code -= this.counts[length];
      rank += this.counts[length];
    }
    throw badStream();
  }
}

const lengths = new Uint8Array(288 + 32);
const FIXED_LITERALS = new HuffmanCode().build(lengths.fill(8).fill(9, 144, 256).fill(7, 256, 280), 0, 288);
const FIXED_DISTANCES = new HuffmanCode().build(lengths.fill(5), 0, 32);
const literalCode = new HuffmanCode();
const distanceCode = new HuffmanCode();

class Inflater {
  /** In bits. */
  private position = 16;
  private written = 0;
  private readonly source: Uint8Array;
  private readonly view: DataView;
  private readonly target: Uint8Array;

  constructor(source: Uint8Array, target: Uint8Array) {
    this.source = source;
    this.view = viewOf(source);
    this.target = target;
  }

  /** At least 17 bits. The checksum follows the last of them, so a sound stream never reads past the end. */
  private peek(): number {
    const { source, position } = this;
    const at = position >>> 3;
    if (at + 2 >= source.length) throw badStream();
    return (source[at] | (source[at + 1] << 8) | (source[at + 2] << 16)) >> (position & 7);
  }

  private bits(count: number): number {
    const value = this.peek() & ((1 << count) - 1);
    this.position += count;
    return value;
  }

  private symbol(code: HuffmanCode): number {
    const bits = this.peek();
    const entry = code.lookup[bits & LOOKUP_MASK] || code.search(bits);
    this.position += entry & 15;
    return entry >> 4;
  }

  /** Lengths and distances share a scheme: after the first few, each `1 << group` symbols take one more extra bit. */
  private magnitude(symbol: number, group: number): number {
    const extra = (symbol >> group) - 1;
    return extra <= 0 ? symbol : ((symbol - (extra << group)) << extra) + this.bits(extra);
  }

  private readCodes(): void {
    const literals = this.bits(5) + 257;
    const total = literals + this.bits(5) + 1;
    const given = this.bits(4) + 4;
    for (let n = 0; n < LENGTH_CODE_ORDER.length; n++) lengths[LENGTH_CODE_ORDER[n]] = n < given ? this.bits(3) : 0;
    literalCode.build(lengths, 0, LENGTH_CODE_ORDER.length);
    for (let n = 0; n < total;) {
      const symbol = this.symbol(literalCode);
      const run = symbol < 16 ? 1 : symbol === 18 ? 11 + this.bits(7) : 3 + this.bits(symbol - 14);
      if (n + run > total || (symbol === 16 && n === 0)) throw badStream();
      const length = symbol < 16 ? symbol : symbol === 16 ? lengths[n - 1] : 0;
      for (const end = n + run; n < end; n++) lengths[n] = length;
    }
    literalCode.build(lengths, 0, literals);
    distanceCode.build(lengths, literals, total - literals);
  }

  /** The hot loop: takes literals with short codes, two to a read, for as long as they come. */
  private readShortLiterals(lookup: Uint16Array): void {
    const { view, target } = this;
    const lastPosition = 8 * (this.source.length - 4);
    const lastWritten = target.length - 2;
    let { position, written } = this;
    while (position < lastPosition && written <= lastWritten) {
      const bits = view.getInt32(position >>> 3, true) >> (position & 7);
      const first = lookup[bits & LOOKUP_MASK];
      if (first === 0 || first >= 16 * END_OF_BLOCK) break;
      target[written++] = first >> 4;
      position += first & 15;
      const second = lookup[(bits >> (first & 15)) & LOOKUP_MASK];
      if (second === 0 || second >= 16 * END_OF_BLOCK) break;
      target[written++] = second >> 4;
      position += second & 15;
    }
    this.position = position;
    this.written = written;
  }

  private readCodedBlock(literals: HuffmanCode, distances: HuffmanCode): void {
    const { target } = this;
    for (;;) {
      this.readShortLiterals(literals.lookup);
      const symbol = this.symbol(literals);
      if (symbol === END_OF_BLOCK) return;
      const start = this.written;
      const length = symbol < END_OF_BLOCK ? 1 : symbol === 285 ? 258 : this.magnitude(symbol - 257, 2) + 3;
      const distance = symbol < END_OF_BLOCK ? 0 : this.magnitude(this.symbol(distances), 1) + 1;
      if (distance > start || start + length > target.length) throw badStream();
      if (distance === 0) target[start] = symbol;
      else for (let at = start; at < start + length; at++) target[at] = target[at - distance];
      this.written += length;
    }
  }

  private readStoredBlock(): void {
    this.position += -this.position & 7;
    const length = this.bits(16);
    if ((length ^ this.bits(16)) !== 0xffff || this.written + length > this.target.length) throw badStream();
    const start = this.position >>> 3;
    this.target.set(this.source.subarray(start, start + length), this.written);
    this.position += 8 * length;
    this.written += length;
  }

  run(): void {
    for (let last = 0; !last;) {
      last = this.bits(1);
      const type = this.bits(2);
      if (type === 0) this.readStoredBlock();
      else if (type === 1) this.readCodedBlock(FIXED_LITERALS, FIXED_DISTANCES);
      else if (type === 3) throw badStream();
      else {
        this.readCodes();
        this.readCodedBlock(literalCode, distanceCode);
      }
    }
    const { source } = this;
    const at = (this.position + 7) >>> 3;
    const checksum = (source[at] << 24) | (source[at + 1] << 16) | (source[at + 2] << 8) | source[at + 3];
    if (this.written !== this.target.length || checksum !== adler32(this.target)) throw badStream();
  }
}

function adler32(bytes: Uint8Array): number {
  // The sums stay below 2³¹ for this many bytes.
  const [modulus, stretch] = [65521, 3800];
  let low = 1;
  let high = 0;
  for (let at = 0; at < bytes.length; low %= modulus, high %= modulus)
    for (const end = Math.min(at + stretch, bytes.length); at < end; at++) {
      low = (low + bytes[at]) | 0;
      high = (high + low) | 0;
    }
  return (high << 16) | low;
}

/** The stream must fill `target` exactly. */
export function unzlibInto(packed: Uint8Array, target: Uint8Array): void {
  new Inflater(packed, target).run();
}
