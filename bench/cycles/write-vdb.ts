// Just enough of OpenVDB's format to hand a built-in volume to Blender: uncompressed floats under one root child.
import { axisAligned, compose, type Affine } from '../../src/base/affine.ts';
import { add, eachAxis, scale, type Box, type Vec3 } from '../../src/base/vector.ts';
import { placesIn } from '../../src/render/grids/lattice.ts';

export interface Field {
  readonly name: string;
  readonly indexToWorld: Affine;
  /** In index space. */
  readonly box: Box;
  valueAt(x: number, y: number, z: number): number;
}

const int32 = (...values: number[]) => Buffer.from(Int32Array.from(values).buffer);
const text = (value: string) => Buffer.concat([int32(Buffer.byteLength(value)), Buffer.from(value)]);
const ALL_VALUES_STORED = Buffer.of(6);

function mask(bits: number, set: Iterable<number>): Buffer {
  const bytes = Buffer.alloc(bits / 8);
  for (const bit of set) bytes[bit >> 3] |= 1 << (bit & 7);
  return bytes;
}

const innerNode = (slots: number, children: number[]) => [
  mask(slots, children),
  mask(slots, []),
  ALL_VALUES_STORED,
  Buffer.alloc(4 * slots),
];

/** A node numbers its children with z fastest. */
const slotOf = ([x, y, z]: readonly number[], side: number) => (x * side + y) * side + z;

function gridBytes({ name, indexToWorld, box, valueAt }: Field): Buffer[] {
  const start = eachAxis((axis) => Math.ceil(box.min[axis]));
  const leaves = [...placesIn(eachAxis((axis) => Math.ceil((box.max[axis] - start[axis]) / 8)))]
    .map((place: Vec3) => {
      const [x, y, z] = add(start, scale(place, 8));
      const values = new Float32Array(512).map((_, n) => valueAt(x + (n >> 6), y + ((n >> 3) & 7), z + (n & 7)));
      const active = [...values.keys()].filter((n) => values[n] !== 0);
      return {
        values,
        active,
        parent: slotOf(
          place.map((i) => i >> 4),
          32,
        ),
        slot: slotOf(
          place.map((i) => i & 15),
          16,
        ),
      };
    })
    .filter(({ active }) => active.length > 0)
    .sort((a, b) => a.parent - b.parent || a.slot - b.slot);
  const parents = [...new Set(leaves.map(({ parent }) => parent))];
  const { axes, origin } = compose(indexToWorld, axisAligned([1, 1, 1], start));
  const matrix = Buffer.from(Float64Array.from([...axes.flatMap((axis) => [...axis, 0]), ...origin, 1]).buffer);
  return [
    ...[text(name), text('Tree_float_5_4_3'), text(''), Buffer.alloc(24), int32(0)],
    ...[int32(1), text('name'), text('string'), text(name), text('AffineMap'), matrix],
    // One buffer, a background of 0, no tiles, and one child at the origin.
    int32(1, 0, 0, 1, 0, 0, 0),
    ...innerNode(32 ** 3, parents),
    ...parents.flatMap((parent) => {
      const own = leaves.filter((leaf) => leaf.parent === parent);
      return [
        ...innerNode(
          16 ** 3,
          own.map(({ slot }) => slot),
        ),
        ...own.map(({ active }) => mask(512, active)),
      ];
    }),
    ...leaves.flatMap(({ active, values }) => [mask(512, active), ALL_VALUES_STORED, Buffer.from(values.buffer)]),
  ];
}

export function encodeVdb(fields: readonly Field[]): Buffer {
  const identifier = Buffer.from('00000000-0000-0000-0000-000000000000');
  return Buffer.concat([
    int32(0x56444220, 0, 224, 10, 0),
    Buffer.of(0),
    identifier,
    int32(0, fields.length),
    ...fields.flatMap(gridBytes),
  ]);
}
