/** An NRRD file of a ball in 12³ voxels. */
export function ball({ radius = 4, density = 1, origin = [0, 0, 0], times = [1] } = {}) {
  const at = (i, axis) => (Math.floor(i / 12 ** axis) % 12) - 5.5;
  const values = new Float32Array(12 ** 3 * times.length).map((_, i) =>
    Math.hypot(at(i, 0), at(i, 1), at(i, 2)) < radius ? density * times[Math.floor(i / 12 ** 3)] : 0,
  );
  const timed = times.length > 1;
  const header = [
    ...['NRRD0004', 'type: float', 'encoding: raw', 'endian: little', 'space dimension: 3'],
    ...[`dimension: ${timed ? 4 : 3}`, `sizes: 12 12 12${timed ? ` ${times.length}` : ''}`],
    `space directions: (1,0,0) (0,1,0) (0,0,1)${timed ? ' none' : ''}`,
    `space origin: (${origin.map((x) => x - 5.5)})`,
  ];
  return Buffer.concat([Buffer.from(`${header.join('\n')}\n\n`), Buffer.from(values.buffer)]);
}

/** A small, noisy scene. All of these share their shaders. */
export const sceneOf = (path, { render = {}, g = 0.3, ...rest } = {}) => ({
  camera: { position: [0, 0, 30] },
  volumes: [{ source: { type: 'file', path }, medium: { scattering: 0.5, phase: { type: 'henyey-greenstein', g } } }],
  lights: [{ type: 'sun', direction: [1, 1, 1] }],
  render: { mode: 'multiple-scattering', width: 24, height: 16, samples: 10, ...render },
  ...rest,
});

export const largestDifference = (a, b) =>
  a.pixels.reduce((most, x, i) => Math.max(most, Math.abs(x - b.pixels[i])), 0);

export const brightness = ({ pixels }) =>
  pixels.reduce((sum, x, i) => sum + (i % 4 < 3 ? x : 0), 0) / (0.75 * pixels.length);
