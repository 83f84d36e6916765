// Draws a scene into another renderer's frames.
import { InputError } from '../base/errors.ts';
import type { Assets, LoadedScene } from '../load/assets.ts';
import { MAX_FILM_SIDE, type Size } from '../render/film/film.ts';
import { DepthConverter } from '../render/host/depth-converter.ts';
import { hostCameraOf, type HostCamera } from '../render/host/host-camera.ts';
import type { Renderer } from '../render/renderer.ts';
import { filmPixelsWith } from '../render/tiling.ts';
import { samplesOf } from '../scene/render-settings.ts';
import type { HostFrame } from './api.ts';

const SLICE_SECONDS = 0.012;
const TARGET_FORMATS = /^((rgba|bgra)8unorm(-srgb)?|rgb10a2unorm|rgba16float|rg11b10ufloat)$/;
const DEPTH_FORMATS = /^(depth|r32float|rgba32float)/;

function checkTexture(
  name: string,
  texture: GPUTexture,
  formats: RegExp,
  usage: 'RENDER_ATTACHMENT' | 'TEXTURE_BINDING',
) {
  if (typeof texture?.createView !== 'function') throw new InputError(`${name} must be a GPUTexture`);
  if (texture.dimension !== '2d' || texture.depthOrArrayLayers !== 1 || texture.mipLevelCount !== 1)
    throw new InputError(`${name} must be a 2D texture with one layer and one mip level`);
  if (!formats.test(texture.format)) throw new InputError(`${name} cannot have the format ${texture.format}`);
  if (!(texture.usage & GPUTextureUsage[usage])) throw new InputError(`${name} needs the usage ${usage}`);
}

function checkFrame({ target, depth, scale = 1, colorSpace }: HostFrame): void {
  checkTexture('target', target, TARGET_FORMATS, 'RENDER_ATTACHMENT');
  if (depth) checkTexture('depth', depth, DEPTH_FORMATS, 'TEXTURE_BINDING');
  if (!(scale > 0 && scale <= 1)) throw new InputError(`scale is ${scale}, but must be above 0 and at most 1`);
  if (colorSpace && !['linear', 'srgb'].includes(colorSpace))
    throw new InputError('colorSpace must be "linear" or "srgb"');
}

/** Its pixels are square in the camera's view, whatever the target's are. */
function filmSizeOf({ target, scale = 1 }: HostFrame, aspect: number): Size {
  const most = Math.min(Math.sqrt(filmPixelsWith() / aspect), MAX_FILM_SIDE / Math.max(1, aspect));
  const height = Math.max(1, Math.min(Math.round(scale * target.height), Math.floor(most) - 1));
  return { width: Math.max(1, Math.round(height * aspect)), height };
}

export class HostDrawing {
  private readonly converter: DepthConverter;
  private last?: { readonly key: string; readonly hostDepth: Assets['hostDepth'] };

  constructor(private readonly renderer: Renderer) {
    this.converter = new DepthConverter(renderer.gpu);
  }

  /** The scene as the frame's camera sees it, before that frame's surfaces. */
  async sceneIn(frame: HostFrame, { scene, assets }: LoadedScene): Promise<LoadedScene> {
    checkFrame(frame);
    const host = hostCameraOf(frame.viewMatrix, frame.projectionMatrix);
    const size = filmSizeOf(frame, host.aspect);
    const samples = Math.max(samplesOf(scene.render), frame.samples ?? 1);
    const render = {
      ...scene.render,
      ...size,
      samples,
      background: 'transparent' as const,
      crop: undefined,
      layers: undefined,
    };
    const camera = { ...host.camera, shutter: scene.camera.shutter };
    return {
      scene: { ...scene, camera, render },
      assets: { ...assets, hostDepth: await this.depthOf(frame, host, size) },
    };
  }

  /** Adds the frame's samples to any that the scene has, and blends the picture into the target. */
  async draw({ target, samples = 1, colorSpace }: HostFrame, loaded: LoadedScene): Promise<void> {
    const { renderer } = this;
    await renderer.setScene(loaded);
    const goal = Math.min(renderer.samples + samples, samplesOf(loaded.scene.render));
    while (renderer.samples < goal && !renderer.converged)
      await renderer.advance({ seconds: SLICE_SECONDS, samples: goal, isLive: true, isUrgent: true });
    const over = colorSpace ?? (target.format.endsWith('unorm') ? 'srgb' : 'linear');
    await renderer.present({ getCurrentTexture: () => target, over });
  }

  dispose(): void {
    this.converter.dispose();
  }

  private async depthOf({ depth, depthUnchanged }: HostFrame, { coefficients }: HostCamera, size: Size) {
    const key = JSON.stringify([coefficients, size, Boolean(depth)]);
    if (depthUnchanged && this.last?.key === key) return this.last.hostDepth;
    const hostDepth = depth && { hostDepths: await this.converter.convert(depth, coefficients, size) };
    this.last = { key, hostDepth };
    return hostDepth;
  }
}
