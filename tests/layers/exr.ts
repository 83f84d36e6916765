import { ByteReader } from '../../src/formats/byte-reader.ts';
import { decodeExr } from '../../src/formats/images/exr-decode.ts';
import { readExrHeader } from '../../src/formats/images/exr-header.ts';

/** The decoder takes a channel named Y for grey if there is no red, so the channels are renamed. */
function depthOf(bytes) {
  const text = Buffer.from(bytes).toString('latin1');
  const end = text.indexOf('compression');
  const renamed = text.slice(0, end).replaceAll('R\0', 'Q\0').replace('Z\0', 'Y\0') + text.slice(end);
  return decodeExr(Buffer.from(renamed, 'latin1')).image.pixels.filter((_, i) => i % 4 === 0);
}

/** An EXR's picture, layers and depth, its channels with their sizes in bytes, and its tags that hold numbers. */
export function readExr(bytes) {
  const reader = new ByteReader(bytes.subarray(8));
  const tags = {};
  for (let name = reader.textUntil(0); name; name = reader.textUntil(0)) {
    const [type, value] = [reader.textUntil(0), Uint8Array.from(reader.slice(reader.u32())).buffer];
    if (['int', 'rational', 'box2i'].includes(type)) tags[name] = [...new Int32Array(value)];
    if (['m44f', 'chromaticities'].includes(type)) tags[name] = [...new Float32Array(value)];
  }
  const channels = Object.fromEntries(
    readExrHeader(new ByteReader(bytes)).channels.map(({ name, bytes }) => [name, bytes]),
  );
  const { image, attributes } = decodeExr(bytes, { withLayers: true });
  return { ...image, Z: channels.Z && depthOf(bytes), channels, tags: { ...tags, ...attributes } };
}
