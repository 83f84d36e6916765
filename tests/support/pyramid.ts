// OME-Zarr pyramids of any size, whose chunks are made when they are asked for, and a server that may misbehave.
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';

const TYPES = {
  uint8: [Uint8Array, '|u1'],
  int16: [Int16Array, '<i2'],
  uint16: [Uint16Array, '<u2'],
  float32: [Float32Array, '<f4'],
};

const product = (list) => list.reduce((a, b) => a * b, 1);

/** The places of a box, last axis fastest. */
function* placesIn(sizes) {
  for (let n = 0; n < product(sizes); n++)
    yield sizes.map((size, i) => Math.floor(n / product(sizes.slice(i + 1))) % size);
}

/**
 * `size`, `chunk`, `shard` and each of `factors` run x, y, z; `chunk` may go on with channels and time points. Shards
 * count chunks, and make it Zarr 3. `value(x, y, z, { level, channel, time })` takes the place of a voxel's centre, in
 * voxels of the finest level. `fillRow`, if given, does the same for a row at a time.
 */
export function pyramidOf({
  size,
  factors,
  value = undefined,
  fillRow = (row, xs, y, z, where) => xs.forEach((x, i) => (row[i] = value(x, y, z, where))),
  chunk = [32, 32, 32],
  shard = undefined,
  indexLocation = 'end',
  type = 'uint16',
  channels = 1,
  times = 1,
  fill = 0,
  spacing = [1, 1, 1],
  isAbsent = (level, index) => level < 0 && index,
}) {
  const [Values, dtype] = TYPES[type];
  const sides = [chunk[4] ?? 1, chunk[3] ?? 1, chunk[2], chunk[1], chunk[0]];
  const perFile = [1, 1, ...(shard ?? [1, 1, 1]).toReversed()];
  const chunkBytes = product(sides) * Values.BYTES_PER_ELEMENT;
  const shapes = factors.map((factor) => [times, channels, ...size.map((n, i) => Math.ceil(n / factor[i])).reverse()]);
  const multiscales = [
    {
      axes: [...'tczyx'].map((name, i) => ({ name, type: ['time', 'channel'][i] ?? 'space' })),
      datasets: factors.map((factor, level) => ({
        path: String(level),
        coordinateTransformations: [
          { type: 'scale', scale: [1, 1, ...factor.map((f, i) => f * spacing[i]).reverse()] },
          { type: 'translation', translation: [0, 0, ...factor.map((f, i) => ((f - 1) / 2) * spacing[i]).reverse()] },
        ],
      })),
    },
  ];
  const little = { name: 'bytes', configuration: { endian: 'little' } };
  const sharding = { chunk_shape: sides, codecs: [little], index_codecs: [little], index_location: indexLocation };
  const fill_value = Number.isNaN(fill) ? 'NaN' : fill;
  const arrayOf = (shape) =>
    shard
      ? {
          ...{ zarr_format: 3, node_type: 'array', shape, data_type: type, fill_value },
          chunk_grid: { name: 'regular', configuration: { chunk_shape: sides.map((side, i) => side * perFile[i]) } },
          chunk_key_encoding: { name: 'default' },
          codecs: [{ name: 'sharding_indexed', configuration: sharding }],
        }
      : {
          zarr_format: 2,
          shape,
          chunks: sides,
          dtype,
          fill_value,
          order: 'C',
          compressor: null,
          dimension_separator: '/',
        };
  const documents = {
    ...(shard
      ? { 'zarr.json': { zarr_format: 3, node_type: 'group', attributes: { ome: { version: '0.5', multiscales } } } }
      : { '.zgroup': { zarr_format: 2 }, '.zattrs': { multiscales } }),
    ...Object.fromEntries(
      shapes.map((shape, level) => [`${level}/${shard ? 'zarr.json' : '.zarray'}`, arrayOf(shape)]),
    ),
  };

  function chunkAt(level, index) {
    const values = new Values(product(sides));
    const [xs, ys, zs] = [0, 1, 2].map((axis) =>
      Float64Array.from(
        { length: chunk[axis] },
        (_, i) => (index[4 - axis] * chunk[axis] + i + 0.5) * factors[level][axis] - 0.5,
      ),
    );
    let at = 0;
    for (const [t, c] of placesIn(sides.slice(0, 2))) {
      const where = { level, channel: index[1] * sides[1] + c, time: index[0] * sides[0] + t };
      for (const z of zs) for (const y of ys) fillRow(values.subarray(at, (at += xs.length)), xs, y, z, where);
    }
    return Buffer.from(values.buffer);
  }

  /** A file is a list of parts, each with its length, and made only if it is read. */
  function partsOf(key) {
    if (documents[key]) {
      const text = Buffer.from(JSON.stringify(documents[key]));
      return [{ length: text.length, make: () => text }];
    }
    const [level, ...file] = key.replace('/c/', '/').split('/').map(Number);
    if (!shapes[level] || file.length !== 5) return undefined;
    const indices = [...placesIn(perFile)].map((place) => place.map((at, i) => file[i] * perFile[i] + at));
    const present = indices.filter(
      (index) => index.every((at, i) => at * sides[i] < shapes[level][i]) && !isAbsent(level, index.slice(2).reverse()),
    );
    if (present.length === 0) return undefined;
    const parts = present.map((index) => ({ length: chunkBytes, make: () => chunkAt(level, index) }));
    if (!shard) return parts;
    const first = indexLocation === 'start' ? 16 * indices.length : 0;
    const entries = indices.flatMap((index) =>
      present.includes(index) ? [first + present.indexOf(index) * chunkBytes, chunkBytes] : [-1, -1],
    );
    const table = { length: 8 * entries.length, make: () => Buffer.from(BigInt64Array.from(entries, BigInt).buffer) };
    return indexLocation === 'start' ? [table, ...parts] : [...parts, table];
  }

  const sizeOf = (key) => partsOf(key)?.reduce((sum, { length }) => sum + length, 0);

  function read(key, start = 0, end = Infinity) {
    let at = 0;
    const pieces = partsOf(key)?.flatMap(({ length, make }) => {
      const from = (at += length) - length;
      return from < end && at > start ? [make().subarray(Math.max(0, start - from), Math.min(length, end - from))] : [];
    });
    return pieces && Buffer.concat(pieces);
  }

  function* keys() {
    yield* Object.keys(documents);
    for (const [level, shape] of shapes.entries())
      for (const file of placesIn(shape.map((n, i) => Math.ceil(n / sides[i] / perFile[i])))) {
        const key = [level, ...(shard ? ['c'] : []), ...file].join('/');
        if (partsOf(key)) yield key;
      }
  }

  /** `only` picks among the keys, so that a vast pyramid can be written in part. */
  function write(folder, only = keys()) {
    for (const key of only) {
      mkdirSync(dirname(join(folder, key)), { recursive: true });
      writeFileSync(join(folder, key), read(key));
    }
  }

  const bytes = product(shapes[0]) * Values.BYTES_PER_ELEMENT;
  return { read, sizeOf, keys, write, bytes, metadata: Object.keys(documents) };
}

/** Factors for so many levels, each halved along the axes that `halved` has a 1 for. */
export const halvings = (levels, halved = [1, 1, 1]) =>
  Array.from({ length: levels }, (_, level) => halved.map((is) => 2 ** (is * level)));

/**
 * Serves pyramids by name. `server.misbehave(key, attempt, request)` may give `{ delay }` in milliseconds, `{ until }` a
 * promise, `{ status }`, `{ drop: 'before' | 'midway' }`, `{ body }` or `{ ignoresRange }`.
 */
export async function servePyramids(pyramids) {
  const attempts = new Map();
  const served = { log: [], bytes: 0, open: 0, mostOpen: 0, cancelled: 0, misbehave: undefined };
  const server = createServer(async (request, response) => {
    const [, name, key] = /^\/([^/]*)\/?(.*)$/.exec(request.url);
    const { range } = request.headers;
    response.setHeader('access-control-allow-origin', '*').setHeader('cache-control', 'no-store');
    if (request.method === 'OPTIONS') return response.writeHead(204, { 'access-control-allow-headers': 'range' }).end();
    const attempt = attempts.get(request.url + range) ?? 0;
    attempts.set(request.url + range, attempt + 1);
    const { delay, until, status, drop, body, ignoresRange } = served.misbehave?.(key, attempt, request) ?? {};
    served.log.push(key);
    served.mostOpen = Math.max(served.mostOpen, ++served.open);
    let isOpen = true;
    const close = () => isOpen && ((isOpen = false), served.open--);
    response.on('close', () => close() && served.cancelled++);
    if (delay) await new Promise((resolve) => setTimeout(resolve, delay));
    await until;
    if (!close()) return;
    const size = pyramids[name]?.sizeOf(key);
    if (drop === 'before') return request.socket.destroy();
    if (status || size === undefined) return response.writeHead(status ?? 404).end();
    if (request.method === 'HEAD') return response.writeHead(200, { 'content-length': size }).end();
    const [, from, to] = (!ignoresRange && /^bytes=(\d*)-(\d*)$/.exec(range)) || [];
    const [start, end] =
      from === undefined ? [0, size] : from ? [Number(from), Number(to) + 1] : [size - Number(to), size];
    const bytes = body ?? pyramids[name].read(key, start, end);
    response.writeHead(from === undefined ? 200 : 206, { 'content-length': bytes.length });
    if (drop) return response.write(bytes.subarray(0, bytes.length >> 1), () => response.destroy());
    served.bytes += bytes.length;
    response.end(bytes);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => new Promise((resolve) => (server.close(resolve), server.closeAllConnections()));
  return Object.assign(served, { url: `http://127.0.0.1:${server.address().port}/`, close });
}
