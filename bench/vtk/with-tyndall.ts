import { axisAligned } from '../../src/base/affine.ts';
import { Gpu } from '../../src/gpu/gpu.ts';
import { completeScene } from '../../src/load/automatic/complete.ts';
import { Renderer } from '../../src/render/renderer.ts';
import { parseScene } from '../../src/scene/parse.ts';
import type { DenseGrid } from '../../src/volume/grid.ts';
import { FOV, MATERIAL, STEP_LENGTH, type Contender, type Trial, type Voxels } from './trial.ts';

export async function withTyndall({ size, spacing, transfer, pixels }: Trial, values: Voxels): Promise<Contender> {
  const adapter = await navigator.gpu.requestAdapter();
  const canvas = document.body.appendChild(document.createElement('canvas'));
  canvas.width = canvas.height = pixels;
  const context = canvas.getContext('webgpu');
  if (!adapter || !context) throw new Error('this browser has no WebGPU');
  const gpu = await Gpu.open(adapter);
  context.configure({ device: gpu.device, format: navigator.gpu.getPreferredCanvasFormat() });

  const indexToWorld = axisAligned([spacing, spacing, spacing]);
  const grid: DenseGrid = {
    layout: 'dense',
    name: '',
    kind: 'field',
    size,
    values,
    slope: 1,
    intercept: 0,
    indexToWorld,
  };
  const volume = { format: 'raw', grids: [grid], notes: [], timePoints: 1, anatomical: false };
  const assets = { volumes: [{ volume, grid, channels: {} }], images: new Map() };
  // vtk.js's one light shines along the camera's axis.
  const lights = [{ direction: [0, 0, 1] }];
  const visualization = { stepLength: STEP_LENGTH, material: MATERIAL, headlight: 0, lights };
  const draft = parseScene({
    volumes: [{ source: { type: 'file', path: 'scan' }, transferFunction: transfer }],
    lights: [],
    render: { mode: 'composite', width: pixels, height: pixels, samples: 1, shading: 'phong', visualization },
  });
  const scene = completeScene(draft, assets);
  const renderer = new Renderer(gpu);
  return {
    async draw(view) {
      const camera = { type: 'perspective', ...view, up: [0, 0, 1], fov: FOV, aperture: 0 } as const;
      await renderer.setScene({ scene: { ...scene, camera }, assets });
      while (!renderer.converged) await renderer.advance({ seconds: 0.25 });
      await renderer.present(context);
      await gpu.idle();
    },
    read: async () => Array.from((await renderer.read()).pixels, (x) => Math.min(255, Math.round(255 * x))),
  };
}
