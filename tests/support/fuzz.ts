// Mutation fuzzing for parsers. A damaged file must end in a result or in one clear line.
import { InputError } from '../../src/base/errors.ts';
import type { Volume } from '../../src/volume/grid.ts';

type Random = (below: number) => number;

function seededRandom(seed: number): Random {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  return (below) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * below);
  };
}

const EDGE_WORDS = [0, 1, -1, 0x7fffffff, 0x80000000, 0xffff, 0x10000, 0x3fffffff, 0x7f800000, 0x7fc00000];
const EDGE_TEXTS = ['0', '-1', '99999999999', '1e308', 'nan', '0.5', '\n', '"', ' '];

const spliced = (bytes: Uint8Array, at: number, removed: number, added: Uint8Array) =>
  new Uint8Array(Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]));

/** Headers and the bytes that are in use say more than runs of zeros, so they are hit more often. */
function pickPlace(bytes: Uint8Array, random: Random): number {
  let at = random(random(2) ? bytes.length : Math.min(bytes.length, 64 << random(6)));
  for (let tries = random(2) * 50; tries > 0 && bytes[at] === 0; tries--) at = random(bytes.length);
  return at;
}

function mutate(bytes: Uint8Array, random: Random): Uint8Array {
  const at = pickPlace(bytes, random);
  const word = new Uint8Array(Int32Array.of(EDGE_WORDS[random(EDGE_WORDS.length)]).buffer);
  const text = new TextEncoder().encode(EDGE_TEXTS[random(EDGE_TEXTS.length)]);
  const mutations = [
    () => spliced(bytes, at, 1, Uint8Array.of(bytes[at] ^ (1 << random(8)))),
    () => spliced(bytes, at, 1, Uint8Array.of(random(256))),
    () => spliced(bytes, at, 4, word),
    () => spliced(bytes, at & ~3, 4, random(4) ? word : word.reverse()),
    () => spliced(bytes, at, random(2) ? text.length : random(3), text),
    () => spliced(bytes, at, 16, bytes.subarray(pickPlace(bytes, random)).subarray(0, random(2) ? 16 : random(32))),
    () => bytes.slice(0, at),
  ];
  return mutations[random(mutations.length)]();
}

/**
 * Gives `parse` damaged copies of `original`, and throws unless each call returns or throws a one-line InputError.
 * FUZZ=100 in the environment multiplies the runs.
 */
export async function fuzz(
  original: Uint8Array,
  parse: (bytes: Uint8Array) => unknown,
  { runs = 200, seed = 1 } = {},
): Promise<{ accepted: number; refused: number }> {
  const outcomes = { accepted: 0, refused: 0 };
  await parse(new Uint8Array(original));
  const random = seededRandom(seed);
  for (let run = 0; run < runs * Number(process.env.FUZZ ?? 1); run++) {
    let bytes = mutate(new Uint8Array(original), random);
    while (random(3) === 0) bytes = mutate(bytes, random);
    try {
      await parse(bytes);
      outcomes.accepted++;
    } catch (fault) {
      if (!(fault instanceof InputError) || /\n|undefined|\[object/.test(fault.message))
        throw new Error(`run ${run} of seed ${seed} ended in ${fault}`, { cause: fault });
      outcomes.refused++;
    }
  }
  return outcomes;
}

/** Throws unless the arrays of every grid fit together and its placement is finite. */
export function checkVolume({ grids }: Volume): void {
  for (const grid of grids) {
    const { origin, axes } = grid.indexToWorld;
    const fits =
      grid.layout === 'dense'
        ? grid.size.every((n) => Number.isInteger(n) && n > 0) &&
          grid.values.length === grid.size[0] * grid.size[1] * grid.size[2]
        : grid.leafValues.length === (grid.leafOrigins.length / 3) * 512 &&
          grid.leafMasks.length === grid.leafValues.length / 8 &&
          grid.leafOrigins.every((index) => index % 8 === 0);
    if (!fits || ![origin, ...axes].flat().every(Number.isFinite)) throw new Error(`grid "${grid.name}" is malformed`);
  }
}
