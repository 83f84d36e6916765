// One device and one renderer for all the pictures of a run, and new ones if the device is lost.
import { GpuError } from '../gpu/gpu.ts';
import { Renderer } from '../render/renderer.ts';
import { openNodeGpu, type NodeGpu } from './adapter.ts';
import type { Terminal } from './terminal.ts';

const ATTEMPTS = 3;

export class Studio {
  /** The last adapter's name. */
  adapter?: string;
  private current?: NodeGpu & { renderer: Renderer };

  constructor(private readonly terminal: Terminal) {}

  /** The first call must come while no file is being opened. */
  async open(): Promise<Renderer> {
    if (!this.current) {
      const opened = await openNodeGpu({ quiet: this.adapter === undefined });
      this.current = { ...opened, renderer: new Renderer(opened.gpu) };
      this.adapter = opened.gpu.name;
      if (opened.software) this.terminal.note([`no GPU is in use: rendering in software, with ${this.adapter}`]);
    }
    return this.current.renderer;
  }

  async use<T>(work: (renderer: Renderer) => Promise<T>): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      const renderer = await this.open();
      try {
        return await work(renderer);
      } catch (fault) {
        if (!(fault instanceof GpuError && fault.kind === 'lost') || attempt === ATTEMPTS) throw fault;
        this.terminal.say(`note: ${fault.message}; trying again`);
        this.close();
      }
    }
  }

  close(): void {
    this.current?.close();
    this.current = undefined;
  }
}
