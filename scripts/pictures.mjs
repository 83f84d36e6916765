// Renders the gallery's thumbnails and the README's pictures with the built command. Needs ImageMagick.
//   npm run build:cli && node scripts/pictures.mjs [NAME...]
// A name is a scene in scenes/, "hero" or "animation"; with none, all are rendered.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

process.chdir(join(import.meta.dirname, '..'));

/** The scenes that the README shows too. */
const IN_DOCS = ['sunset-cloud', 'backlit-smoke', 'campfire', 'light-shafts', 'head', 'cinematic-head'];
const SAMPLES = { cloud: 12, 'sunset-cloud': 10, 'light-shafts': 48, marble: 48, head: 12, 'marschner-lobb': 4 };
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

function hero() {
  const scene = readScene('sunset-cloud');
  const [{ source, medium }] = scene.volumes;
  Object.assign(source, { seed: 1, resolution: 400 });
  medium.scattering = 70;
  scene.camera = { position: [0.03, -0.3, 4.3], target: [0.03, 0.65, 0], fov: 23 };
  scene.lights[0].direction = [1, 0.04, 0.25];
  scene.display = { physical: { exposure: 0.35 } };
  saveJpeg(render(scene, 'hero.png', '1280x640', 12), '1280x640', 'docs/images/hero.jpg');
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

const extras = new Map(Object.entries({ hero, animation }));
const scenes = readdirSync('scenes').flatMap((file) => /^(.*)\.json$/.exec(file)?.[1] ?? []);
try {
  for (const folder of ['scenes/thumbnails', 'docs/images']) mkdirSync(folder, { recursive: true });
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : [...scenes, ...extras.keys()])
    (extras.get(name) ?? galleryPicture)(name);
} finally {
  rmSync(scratch, { recursive: true });
}
