// Renders the gallery's thumbnails and the README's pictures with the built command. Needs ImageMagick and DejaVu Sans.
//   npm run build:cli && node scripts/pictures.mjs [NAME...]
// A name is a scene in scenes/, "hero", "animation", "phase" or "figure"; with none, all are rendered.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

process.chdir(join(import.meta.dirname, '..'));

/** The scenes that the README shows too. */
const IN_DOCS = [
  'sunset-rays',
  'cumulonimbus',
  'glory',
  'explosion',
  'backlit-smoke',
  'campfire',
  'light-shafts',
  'head',
  'cinematic-head',
  'wake',
];
const HERO = 'cumulus-field';
const SAMPLES = {
  cloud: 12,
  'sunset-cloud': 10,
  cumulonimbus: 12,
  glory: 12,
  explosion: 32,
  wake: 12,
  'light-shafts': 48,
  marble: 48,
  head: 12,
  cells: 4,
  'marschner-lobb': 4,
};
const FRAMES_A_SECOND = 24;

const scratch = mkdtempSync(join(tmpdir(), 'tyndall-pictures-'));
const run = (program, ...args) => execFileSync(program, args.map(String), { stdio: 'inherit' });
const readScene = (name) => JSON.parse(readFileSync(`scenes/${name}.json`, 'utf8'));

function render(scene, output, size, samples, ...flags) {
  const [input, picture] = [join(scratch, 'scene.json'), join(scratch, output)];
  writeFileSync(input, JSON.stringify(scene));
  if (scene.render.mode === 'multiple-scattering') flags.push('--denoise');
  run(
    process.execPath,
    'dist/cli/main.js',
    'render',
    input,
    '-o',
    picture,
    '--size',
    size,
    '--samples',
    samples,
    ...flags,
  );
  return picture;
}

const saveJpeg = (picture, size, path) =>
  run('convert', picture, '-resize', size, '-strip', '-sampling-factor', '1x1', '-quality', 93, path);

function galleryPicture(name) {
  const size = IN_DOCS.includes(name) ? '640x360' : '480x270';
  const picture = render(readScene(name), `${name}.png`, size, SAMPLES[name] ?? 16);
  saveJpeg(picture, '480x270', `scenes/thumbnails/${name}.jpg`);
  if (IN_DOCS.includes(name)) saveJpeg(picture, size, `docs/images/${name}.jpg`);
}

/** The page's first scene, whose thumbnail is made from the same picture. */
function hero() {
  const picture = render(readScene(HERO), 'hero.png', '1280x720', 16);
  saveJpeg(picture, '1280x720', 'docs/images/hero.jpg');
  saveJpeg(picture, '640x360', `scenes/thumbnails/${HERO}.jpg`);
}

/** The built-in fire repeats after two seconds. */
function animation() {
  const scene = readScene('campfire');
  Object.assign(scene, { surfaces: [], animation: { fps: FRAMES_A_SECOND }, render: { mode: 'emission' } });
  scene.camera = { position: [0, 0.62, 2.7], target: [0, 0.62, 0] };
  scene.volumes[0].source.resolution = 192;
  const frames = render(scene, 'frame_##.png', '280x360', 6, '--frames', `1-${2 * FRAMES_A_SECOND}`).replace('##', '*');
  run('convert', '-delay', `1x${FRAMES_A_SECOND}`, '-loop', 0, frames, '-quality', 80, 'docs/images/animation.webp');
}

/** The preview of a cloud against the sun, as g is dragged from −0.3 to 0.9 and back. */
function phase() {
  const scene = readScene('cloud');
  const [{ source, medium }] = scene.volumes;
  Object.assign(source, { resolution: 192 });
  Object.assign(medium, { scattering: 18, absorption: 0 });
  scene.lights = [{ type: 'daylight', direction: [0.1, 0.36, -1] }];
  scene.display = { physical: { exposure: -0.5 } };
  scene.render.quality = 'preview';
  const steps = 12;
  const frames = Array.from({ length: steps + 1 }, (_, step) => {
    medium.phase.g = -0.3 + (1.2 * step) / steps;
    const frame = render(scene, `phase_${step}.png`, '480x300', 1);
    const x = 140 + (300 * step) / steps;
    const slider = ['-stroke', '#fff8', '-strokewidth', 3, '-draw', 'line 140,278 440,278', '-stroke', 'none'];
    const thumb = ['-fill', 'white', '-draw', `circle ${x},278 ${x + 7},278`, '-font', 'DejaVu-Sans', '-pointsize', 18];
    run(
      'convert',
      frame,
      ...slider,
      ...thumb,
      '-annotate',
      '+36+284',
      `g = ${Math.abs(medium.phase.g) < 0.01 ? '0.0' : medium.phase.g.toFixed(1)}`,
      frame,
    );
    return frame;
  });
  run('convert', '-delay', 14, '-loop', 0, ...frames, ...frames.toReversed(), '-quality', 85, 'docs/images/phase.webp');
}

/** The command that docs/figures.md gives. */
function figure() {
  const picture = render(readScene('cells'), 'figure.png', '1600x900', 4, '--figure', 'scale-bar,color-bars');
  saveJpeg(picture, '1600x900', 'docs/images/cells-figure.jpg');
}

const extras = new Map(Object.entries({ hero, animation, phase, figure }));
const scenes = readdirSync('scenes')
  .flatMap((file) => /^(.*)\.json$/.exec(file)?.[1] ?? [])
  .filter((name) => name !== HERO);
try {
  for (const folder of ['scenes/thumbnails', 'docs/images']) mkdirSync(folder, { recursive: true });
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : [...scenes, ...extras.keys()])
    (extras.get(name) ?? galleryPicture)(name);
} finally {
  rmSync(scratch, { recursive: true });
}
