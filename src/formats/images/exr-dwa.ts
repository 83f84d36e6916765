// OpenEXR's DWA codec. Rules in each block sort channels by name into lossy, run-length coded and deflated ones.
import { InputError } from '../../base/errors.ts';
import { ByteReader, damaged } from '../byte-reader.ts';
import { unzlibInto } from '../zlib.ts';
import { interleavePlanes, type BlockDecoder, type BlockShape } from './exr-block.ts';
import { decodeZip, expandRuns } from './exr-codecs.ts';
import { decodeCosines } from './exr-dct.ts';
import type { Channel } from './exr-header.ts';
import { decodeHuffman } from './exr-huffman.ts';

const VERSION = 2;
const SCHEME = { deflated: 0, lossy: 1, runs: 2 };

interface Rule {
  readonly scheme: number;
  /** 0, 1 or 2 for the red, green or blue of a layer, otherwise −1. */
  readonly colour: number;
  matches(channel: Channel): boolean;
}

const layerOf = ({ name }: Channel): string => name.slice(0, name.lastIndexOf('.') + 1);

function readRules(reader: ByteReader): Rule[] {
  const rules: Rule[] = [{ scheme: SCHEME.deflated, colour: -1, matches: () => true }];
  while (reader.at < reader.bytes.length) {
    const [suffix, flags, type] = [reader.textUntil(0), reader.u8(), reader.u8()];
    const matches = (channel: Channel): boolean => {
      const name = channel.name.slice(layerOf(channel).length);
      return channel.type === type && (flags & 1 ? name.toLowerCase() : name) === suffix;
    };
    rules.push({ scheme: (flags >> 2) & 3, colour: (flags >> 4) - 1, matches });
  }
  return rules;
}

/** The lossy channels by number, in the order of their coefficients: each layer's colours together, then the rest. */
function lossyGroups(channels: readonly Channel[], rules: readonly Rule[]): number[][] {
  const lossy = [...channels.keys()].filter((index) => rules[index].scheme === SCHEME.lossy);
  const colours = [...new Set(channels.map(layerOf))]
    .sort()
    .map((layer) =>
      [0, 1, 2].flatMap(
        (colour) => lossy.find((i) => rules[i].colour === colour && layerOf(channels[i]) === layer) ?? [],
      ),
    )
    .filter((group) => group.length === 3);
  return [...colours, ...lossy.filter((index) => !colours.flat().includes(index)).map((index) => [index])];
}

function readSections(reader: ByteReader, shape: BlockShape) {
  const [version, plainBytes, ...sizes] = Array.from({ length: 11 }, () => reader.i64());
  if (version !== VERSION) throw new InputError(`it uses version ${version} of DWA compression; save it again`);
  const [runBytes, expandedBytes, detailCount, meanCount, detailsDeflated] = sizes.slice(4);
  const rules = readRules(new ByteReader(reader.slice(reader.u16() - 2)));
  const [plain, details, means, runs] = sizes.slice(0, 4).map((size) => reader.slice(size));

  const mostBytes = 8 * (shape.width + 7) * (shape.height + 7) * shape.channels.length;
  const expand = (packed: Uint8Array, length: number, decode: BlockDecoder = unzlibInto): Uint8Array => {
    if (!(length >= 0 && length <= mostBytes)) throw damaged('a DWA block has an impossible size');
    const bytes = new Uint8Array(length);
    if (length > 0) decode(packed, bytes, shape);
    return bytes;
  };
  const huffman: BlockDecoder = (packed, bytes) => decodeHuffman(packed, new Uint16Array(bytes.buffer));
  const unrun: BlockDecoder = (packed, bytes) => bytes.set(expandRuns(packed, bytes.length));
  return {
    rules,
    plain: new ByteReader(expand(plain, plainBytes)),
    details: new ByteReader(expand(details, 2 * detailCount, detailsDeflated ? unzlibInto : huffman)),
    means: new ByteReader(expand(means, 2 * meanCount, decodeZip)),
    runs: new ByteReader(expand(expand(runs, runBytes), expandedBytes, unrun)),
  };
}

export const decodeDwa: BlockDecoder = (packed, target, shape) => {
  const { channels } = shape;
  const sections = readSections(new ByteReader(packed), shape);
  const rules = channels.map(
    (channel) => sections.rules.findLast((rule) => rule.matches(channel)) ?? sections.rules[0],
  );
  const samples = shape.width * shape.height;
  const planar = new ByteReader(new Uint8Array(target.length));
  const planes = channels.map(({ bytes }) => planar.slice(samples * bytes));

  for (const group of lossyGroups(channels, rules))
    decodeCosines(
      sections,
      { ...shape, channels: group.map((i) => channels[i]) },
      group.map((i) => planes[i]),
    );
  channels.forEach(({ bytes }, index) => {
    const plane = planes[index];
    if (rules[index].scheme === SCHEME.deflated) plane.set(sections.plain.slice(plane.length));
    if (rules[index].scheme !== SCHEME.runs) return;
    for (let byte = 0; byte < bytes; byte++)
      sections.runs.slice(samples).forEach((value, sample) => (plane[sample * bytes + byte] = value));
  });
  interleavePlanes(planar.bytes, target, shape);
};
