// A small OME-TIFF with channels and time points, for the page to open.

/** `channels` are `{ name, colour: 0xRRGGBB, value(x, y, z, t) }`. Its voxels are 16-bit, and half a micron wide. */
export function omeTiff([width, height, depth], channels, timePoints = 1) {
  const escaped = (text) => text.replace(/[<>&"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  const listed = channels.map(
    ({ name, colour }, c) =>
      `<Channel ID="Channel:0:${c}" Name="${escaped(name)}" SamplesPerPixel="1" Color="${(colour << 8) | 255}"/>`,
  );
  const description = Buffer.from(
    '<?xml version="1.0" encoding="UTF-8"?><OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06">' +
      '<Image ID="Image:0"><Pixels ID="Pixels:0" DimensionOrder="XYZCT" Type="uint16" ' +
      `SizeX="${width}" SizeY="${height}" SizeZ="${depth}" SizeC="${channels.length}" SizeT="${timePoints}" ` +
      `PhysicalSizeX="0.5" PhysicalSizeY="0.5" PhysicalSizeZ="0.5">${listed.join('')}<TiffData/></Pixels></Image></OME>\0`,
  );
  const pages = depth * channels.length * timePoints;
  const parts = [Buffer.from([0x49, 0x49, 42, 0, 0, 0, 0, 0]), description, Buffer.alloc(description.length % 2)];
  let end = parts.reduce((sum, { length }) => sum + length, 0);
  parts[0].writeUInt32LE(end, 4);
  for (let page = 0; page < pages; page++) {
    const { value } = channels[Math.floor(page / depth) % channels.length];
    const [z, t] = [page % depth, Math.floor(page / depth / channels.length)];
    const pixels = new Uint16Array(width * height).map((_, i) => value(i % width, Math.floor(i / width), z, t));
    const directory = Buffer.alloc(2 + 12 * 8 + 4);
    const [SHORT, LONG, ASCII] = [3, 4, 2];
    // prettier-ignore
    const tags = [
      [256, LONG, 1, width], [257, LONG, 1, height], [258, SHORT, 1, 16], [262, SHORT, 1, 1],
      [270, ASCII, description.length, 8], [273, LONG, 1, end + directory.length], [278, LONG, 1, height],
      [279, LONG, 1, pixels.byteLength],
    ];
    directory.writeUInt16LE(tags.length);
    tags.forEach(([tag, type, count, datum], i) => {
      [tag + 2 ** 16 * type, count, datum].forEach((word, j) => directory.writeUInt32LE(word, 2 + 12 * i + 4 * j));
    });
    end += directory.length + pixels.byteLength;
    directory.writeUInt32LE(page + 1 < pages ? end : 0, directory.length - 4);
    parts.push(directory, Buffer.from(pixels.buffer));
  }
  return Buffer.concat(parts);
}
