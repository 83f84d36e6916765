import { decode } from 'fast-png';

/** The most opaque pixels of one grey that lie side by side. */
export function longestRun({ pixels }, grey) {
  let [longest, run] = [0, 0];
  for (let at = 0; at < pixels.length; at += 4) {
    run =
      pixels[at] === grey && pixels[at + 1] === grey && pixels[at + 2] === grey && pixels[at + 3] === 255 ? run + 1 : 0;
    longest = Math.max(longest, run);
  }
  return longest;
}

export function imageOf(png) {
  const { width, height, data, channels } = decode(png);
  const pixels = new Uint8ClampedArray(4 * width * height).map((_, i) =>
    i % 4 < channels ? data[channels * (i >> 2) + (i % 4)] : 255,
  );
  return { width, height, pixels };
}

/** A cube of 8 voxels a side, 10 µm across, whose values rise along x. */
export const CUBE = Buffer.concat([
  Buffer.from(
    'NRRD0004\ntype: uchar\ndimension: 3\nsizes: 8 8 8\nspacings: 1.25 1.25 1.25\nunits: "um" "um" "um"\nencoding: raw\n\n',
  ),
  new Uint8Array(512).map((_, i) => 100 + 10 * (i % 8)),
]);

/** Shows the cube in red on black, 50 pixels wide. */
export const cubeScene = (figure, { camera = {}, volume = {}, render = {} } = {}) => ({
  camera: { type: 'orthographic', position: [4.375, 4.375, 50], target: [4.375, 4.375, 4.375], height: 24, ...camera },
  volumes: [
    {
      source: { type: 'file', path: 'cube.nrrd' },
      transferFunction: {
        color: [[0, 1, 0, 0]],
        opacity: [
          [0, 0],
          [50, 1],
        ],
      },
      ...volume,
    },
  ],
  lights: [],
  render: { mode: 'composite', shading: 'none', width: 200, height: 120, samples: 2, ...render },
  display: { figure },
});
