// tyndall flipbook.
import { extname, resolve } from 'node:path';
import { InputError, quote } from '../../base/errors.ts';
import type { LinearImage } from '../../base/image.ts';
import { encodeExr } from '../../formats/images/exr-encode.ts';
import { encodePng } from '../../formats/images/png.ts';
import { DeviceSession } from '../../library/device-session.ts';
import type { LoadedScene } from '../../load/assets.ts';
import { openNodeGpu } from '../../node/adapter.ts';
import { DiskHost } from '../../node/disk-host.ts';
import { openScene } from '../../node/open-scene.ts';
import { developmentOf, toDisplay } from '../../render/film/display.ts';
import { renderStill } from '../../render/still.ts';
import type { Scene, SceneDraft } from '../../scene/scene.ts';
import { checkWritable, writePicture } from '../atomic.ts';
import { checkFormatFlags, withFlags, type Flags } from '../flags.ts';
import { counted, Terminal } from '../terminal.ts';
import { Atlas, cellCount, isCutOff } from './atlas.ts';
import { planCells, type Cells } from './frames.ts';
import { encodedLightmap, lightmapsOf, normaliseEmission, sixWayScenes } from './six-way.ts';

const asSprite = (draft: SceneDraft): SceneDraft => ({
  ...draft,
  render: { ...draft.render, background: 'transparent', layers: undefined, crop: undefined },
});

class FlipbookCommand {
  private readonly terminal: Terminal;
  private readonly session: DeviceSession;
  private readonly format: string;
  private readonly outputs: readonly string[];

  constructor(private readonly flags: Flags) {
    const output = String(flags.output);
    const ending = extname(output);
    this.format = ending.toLowerCase();
    if (!['.png', '.exr'].includes(this.format))
      throw new InputError(`--output is ${quote(output)}, but must end in .png or .exr`);
    checkFormatFlags(flags, this.format);
    const stem = output.slice(0, -ending.length);
    this.outputs = flags.sixWay ? ['positive', 'negative'].map((axes) => `${stem}_${axes}${ending}`) : [output];
    this.terminal = new Terminal(Boolean(flags.quiet));
    this.session = new DeviceSession(() => this.openGpu(), { isBatch: true });
  }

  async run(path: string): Promise<void> {
    const { flags, outputs, terminal } = this;
    const { draft, folder } = await openScene(path);
    const host = new DiskHost(folder);
    try {
      const cells = await planCells({ draft: asSprite(withFlags(draft, flags)), folder }, host, flags);
      const scene = cells.pictures[0].scene();
      const { mode, crop } = scene.render;
      if (crop) throw new InputError('an atlas cannot have a crop region');
      if (flags.sixWay && mode !== 'multiple-scattering' && mode !== 'single-scattering')
        throw new InputError(`--six-way needs a mode that scatters light, and the mode is ${mode}`);
      const atlases = outputs.map(() => new Atlas(cells.layout, scene.render));
      for (const output of outputs) {
        if (host.stampsOf(scene).some(([input]) => input === resolve(output)))
          throw new InputError(`--output ${quote(output)} is one of the inputs`);
        await checkWritable(output);
      }
      await this.fill(atlases, cells);
      await this.write(atlases, scene, cells);
    } finally {
      terminal.clear();
      await this.session.close();
    }
  }

  private async openGpu() {
    const opened = await openNodeGpu();
    this.terminal.note(opened.failures);
    if (opened.software) this.terminal.note([`no GPU is in use: rendering in software, with ${opened.gpu.name}`]);
    return opened;
  }

  private async fill(atlases: readonly Atlas[], { pictures, layout, offered, notes }: Cells): Promise<void> {
    const { terminal } = this;
    terminal.note(notes);
    const empty = cellCount(layout) - pictures.length;
    if (offered > pictures.length)
      terminal.note([`${pictures.length} of the ${offered} frames fit, and are taken evenly`]);
    if (empty > 0) terminal.note([`the atlas ends with ${counted(empty, 'empty cell')}`]);
    for (const [index, picture] of pictures.entries()) {
      const loaded = await picture.load();
      terminal.note(loaded.assets.volumes.flatMap(({ volume }) => volume.notes));
      const images = await this.renderCell(loaded, (fraction) =>
        terminal.progress((index + fraction) / pictures.length, `frame ${picture.frame}`),
      );
      if (isCutOff(images[0]))
        terminal.note(['some frames reach the edge of their cell; a wider camera would hold them']);
      atlases.forEach((atlas, i) => atlas.paste(index, images[i]));
    }
  }

  /** An image for each atlas. */
  private async renderCell({ scene, assets }: LoadedScene, onProgress: (fraction: number) => void) {
    const scenes = this.flags.sixWay ? sixWayScenes(scene) : [scene];
    const images: LinearImage[] = [];
    for (const [pass, each] of scenes.entries()) {
      const options = { onProgress: (fraction: number) => onProgress((pass + fraction) / scenes.length) };
      await this.session.use(async (renderer) => {
        images[pass] = (await renderStill(renderer, { scene: each, assets }, options)).image;
        this.terminal.note(renderer.notices);
      });
    }
    // A scene's own exposure suits its own lights, so only the flag counts.
    const gain = this.flags.exposure === undefined ? 1 : 2 ** developmentOf(scene).exposure;
    return this.flags.sixWay ? lightmapsOf(images, gain) : images;
  }

  private async encode(atlas: LinearImage, scene: Scene): Promise<Uint8Array> {
    if (this.format === '.exr') return encodeExr(atlas, {}, { half: scene.display.exr?.half });
    if (this.flags.sixWay) return encodePng(encodedLightmap(atlas));
    return encodePng(await this.session.use(({ gpu }) => toDisplay(gpu, atlas, developmentOf(scene))));
  }

  private async write(atlases: readonly Atlas[], scene: Scene, { layout, pictures }: Cells): Promise<void> {
    const brightest = this.flags.sixWay ? normaliseEmission(atlases[1]) : 0;
    const { width, height } = scene.render;
    const contents = `${counted(pictures.length, 'frame')} of ${width} × ${height}, ${layout.columns} across and ${layout.rows} down`;
    for (const [i, output] of this.outputs.entries()) {
      await writePicture(output, await this.encode(atlases[i], scene));
      this.terminal.say(`wrote ${quote(output)}: ${contents}`);
    }
    if (brightest > 0)
      this.terminal.say(`an emission of 1 stands for a luminance of ${Number(brightest.toPrecision(3))}`);
  }
}

export const flipbook = (path: string, flags: Flags): Promise<void> => new FlipbookCommand(flags).run(path);
