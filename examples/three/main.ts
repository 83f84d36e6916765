// three.js draws its meshes into a render target, Tyndall draws live smoke among them, and three.js shows the result.
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import { texture } from 'three/tsl';
import * as THREE from 'three/webgpu';
import { createRenderer } from 'tyndall';
import { createSmoke } from './smoke.ts';

const SIZE = [80, 120, 80] as const;
const VOXEL = 3 / SIZE[1];
const SUN = [-3, 4, 2] as const;

// Both renderers must use one device.
const adapter = await navigator.gpu?.requestAdapter();
if (!adapter) throw new Error((document.querySelectorAll('p')[0].textContent = 'This example needs WebGPU.'));
const device = await adapter.requestDevice();
const canvas = document.querySelectorAll('canvas')[0];
const three = await new THREE.WebGPURenderer({ canvas, device }).init();
three.toneMapping = THREE.ACESFilmicToneMapping;
three.shadowMap.enabled = true;

const world = new THREE.Scene();
world.background = new THREE.Color('#2a303c');
world.fog = new THREE.Fog(world.background, 8, 20);
const sun = new THREE.DirectionalLight('#fff0dc', 4);
sun.position.set(...SUN);
sun.castShadow = true;
const solid = (geometry: THREE.BufferGeometry, color: string) =>
  Object.assign(new THREE.Mesh(geometry, new THREE.MeshStandardMaterial({ color, roughness: 0.4 })), {
    castShadow: true,
    receiveShadow: true,
  });
const ring = solid(new THREE.TorusGeometry(0.62, 0.08, 24, 96).rotateX(1.15), '#e8742c');
ring.position.y = 1.35;
const bowl = solid(new THREE.CylinderGeometry(0.34, 0.26, 0.2, 48).translate(0, 0.1, 0), '#2c7f9e');
const floor = solid(new THREE.CircleGeometry(30).rotateX(-Math.PI / 2), '#4a4f5a');
world.add(sun, new THREE.AmbientLight('#9db4e0', 0.9), ring, bowl, floor);

const camera = new THREE.PerspectiveCamera(35, 1, 0.1, 50);
camera.position.set(0, 2.1, 6.2);
const controls = new OrbitControls(camera, canvas);
controls.target.set(0, 1.3, 0);

const target = new THREE.RenderTarget(1, 1, {
  type: THREE.HalfFloatType,
  samples: 4,
  depthTexture: new THREE.DepthTexture(1, 1),
});
const screen = new THREE.QuadMesh(new THREE.MeshBasicNodeMaterial({ colorNode: texture(target.texture) }));
/** three.js has no public way to the GPUTexture behind one of its textures. */
const gpuTextureOf = (of: THREE.Texture | null) =>
  (three.backend as unknown as { get(of: unknown): { texture: GPUTexture } }).get(of).texture;

const tyndall = await createRenderer({ device });
await tyndall.setScene(
  {
    volumes: [
      {
        source: { type: 'file', path: 'smoke' },
        medium: { scattering: 16, absorption: 0.8, phase: { type: 'henyey-greenstein', g: 0.3 } },
      },
    ],
    // three.js's floor cannot know of the smoke, so this catches its shadow.
    surfaces: [{ type: 'ground', height: 0.01, shadowCatcher: true, albedo: 0.1 }],
    lights: [
      { type: 'sun', direction: SUN, irradiance: [4, 3.5, 2.9] },
      { type: 'sky', radiance: [0.1, 0.13, 0.21] },
    ],
    render: { mode: 'multiple-scattering', denoise: true },
  },
  {
    files: {
      smoke: {
        data: new Float32Array(SIZE[0] * SIZE[1] * SIZE[2]),
        size: SIZE,
        spacing: [VOXEL, VOXEL, VOXEL],
        origin: [VOXEL / 2 - 1, VOXEL / 2, VOXEL / 2 - 1],
        kind: 'fog',
        live: true,
      },
    },
  },
);

const smoke = createSmoke(device, SIZE);
for (let i = 0; i < 40; i++) smoke.step(0.1);

for (let frame = 1, before = performance.now(); ; frame++) {
  const now = await new Promise(requestAnimationFrame);
  const seconds = THREE.MathUtils.clamp((now - before) / 1000, 0, 0.1);
  before = now;
  const { clientWidth: width, clientHeight: height } = canvas;
  target.setSize(width, height);
  camera.aspect = width / height;
  camera.updateProjectionMatrix();
  controls.update();
  ring.rotation.y += 0.6 * seconds;

  three.setRenderTarget(target);
  three.render(world, camera);
  await tyndall.setVoxels('smoke', smoke.step(seconds), { range: [0, 1] });
  await tyndall.draw({
    target: gpuTextureOf(target.texture),
    depth: gpuTextureOf(target.depthTexture),
    viewMatrix: camera.matrixWorldInverse.elements,
    projectionMatrix: camera.projectionMatrix.elements,
    samples: 2,
    scale: Math.min(1, 540 / height),
  });
  three.setRenderTarget(null);
  three.setSize(width, height, false);
  screen.render(three);
  canvas.dataset.frame = String(frame);
}
