// The header of an OpenEXR file, after "The OpenEXR File Layout". Of a file with several parts, the first is read.
import { InputError, quote } from '../../base/errors.ts';
import { ByteReader, damaged } from '../byte-reader.ts';
import { checkImageSize } from './size.ts';

export const EXR_MAGIC = 20000630;
export const FLAGS = { tiled: 0x200, longNames: 0x400, deep: 0x800, multipart: 0x1000 } as const;
export const PIXEL_TYPE = { uint: 0, half: 1, float: 2 } as const;
export const ZIP_COMPRESSION = 3;

const MAX_CHANNELS = 1024;

export interface Channel {
  readonly name: string;
  readonly type: number;
  /** Of one sample. */
  readonly bytes: 2 | 4;
  /** A hint to the lossy codecs that the samples are perceptually linear. */
  readonly linear: boolean;
}

export interface Rectangle {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

export interface ExrHeader {
  readonly channels: readonly Channel[];
  readonly compression: number;
  readonly window: Rectangle;
  readonly tile?: { readonly width: number; readonly height: number };
  readonly multipart: boolean;
  readonly strings: Record<string, string>;
}

type Attributes = Map<string, { readonly type: string; readonly value: Uint8Array }>;

function readAttributes(reader: ByteReader): Attributes {
  const attributes: Attributes = new Map();
  for (let name = reader.textUntil(0); name; name = reader.textUntil(0))
    attributes.set(name, { type: reader.textUntil(0), value: reader.slice(reader.u32()) });
  return attributes;
}

function readChannels(reader: ByteReader): Channel[] {
  const channels: Channel[] = [];
  for (let name = reader.textUntil(0); name; name = reader.textUntil(0)) {
    const type = reader.u32();
    const linear = (reader.u32() & 255) !== 0;
    if (type > PIXEL_TYPE.float) throw damaged(`channel ${quote(name, 40)} has an unknown type`);
    if (reader.i32() !== 1 || reader.i32() !== 1)
      throw new InputError(`its channel ${quote(name, 40)} is subsampled; save it as RGB`);
    if (channels.push({ name, type, bytes: type === PIXEL_TYPE.half ? 2 : 4, linear }) > MAX_CHANNELS)
      throw new InputError(`it has more channels than the limit of ${MAX_CHANNELS}`);
  }
  return channels;
}

/** Leaves the reader at the table of offsets. */
export function readExrHeader(reader: ByteReader): ExrHeader {
  if (reader.bytes.length < 8 || reader.u32() !== EXR_MAGIC)
    throw new InputError('it does not start as an OpenEXR file does');
  const flags = reader.u32();
  const multipart = (flags & FLAGS.multipart) !== 0;
  const attributes = readAttributes(reader);
  while (multipart && readAttributes(reader).size > 0);

  const field = (name: string): ByteReader => {
    const attribute = attributes.get(name);
    if (!attribute) throw damaged(`its header has no ${name}`);
    return new ByteReader(attribute.value);
  };
  const strings = Object.fromEntries(
    [...attributes]
      .filter(([, { type }]) => type === 'string')
      .map(([name, { value }]) => [name, new TextDecoder().decode(value)]),
  );
  if (multipart ? strings.type?.startsWith('deep') : flags & FLAGS.deep)
    throw new InputError('it is a deep image; flatten it first');

  const box = field('dataWindow');
  const [left, top] = [box.i32(), box.i32()];
  const window = { left, top, width: box.i32() - left + 1, height: box.i32() - top + 1 };
  checkImageSize(window.width, window.height);
  const tiles = (multipart ? strings.type === 'tiledimage' : flags & FLAGS.tiled) ? field('tiles') : undefined;
  const tile = tiles && { width: tiles.u32(), height: tiles.u32() };
  if (tile && tile.width * tile.height === 0) throw damaged('its tiles have no size');
  const channels = readChannels(field('channels'));
  return { channels, compression: field('compression').u8(), window, tile, multipart, strings };
}
