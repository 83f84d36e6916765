// All that the scientific tools in tools/ know of the page.
import type { Gpu } from '../gpu/gpu.ts';
import type { LoadedScene } from '../load/assets.ts';
import type { Path } from '../scene/lookup.ts';
import type { Volume } from '../volume/grid.ts';
import type { IconName } from './icons.ts';

export interface EditOptions {
  /** Part of a drag. Transient edits and the plain edit or `commit` that ends them are one step to undo. */
  readonly transient?: boolean;
}

/** Something that takes a while, shown with a progress bar and a button that cancels it. */
export interface Task {
  readonly signal: AbortSignal;
  progress(fraction: number, label?: string): void;
  done(): void;
}

/** A place in the picture: x to the right and y down, both from 0 to 1 across `overlay`. */
export interface PicturePoint {
  readonly x: number;
  readonly y: number;
}

export interface ToolContext {
  /** Replaced by each edit. Parts of the scene that an edit leaves equal stay the same objects. */
  readonly loaded: LoadedScene;
  /** The index of the volume that the controls edit. A scene may have no volume at all. */
  readonly selected: number;
  /** The present device. A lost one is replaced, so ask again for each job. */
  gpu(): Promise<Gpu>;
  /** Calls the listener after each change of `loaded` or `selected`, and returns what stops that. */
  subscribe(listener: () => void): () => void;

  /**
   * Sets one place in the scene; undefined removes it and the empty path replaces everything. Unless the edit names new
   * data, `loaded` has changed when this returns. A refused edit is reported to the user and gives false.
   */
  set(path: Path, value: unknown, options?: EditOptions): Promise<boolean>;
  commit(): void;
  undo(): void;

  /** Lets the scene name a volume made in memory. Give each version its own path, so that undo finds the old one. */
  addVolume(path: string, volume: Volume, encode: () => Promise<Uint8Array> | Uint8Array): void;
  /** Lets the scene name a file, and returns its path. */
  addFile(file: File): string;
  pickFiles(accept?: string): Promise<File[]>;
  download(name: string, data: Blob | Uint8Array | string): void;
  notify(text: string, kind?: 'note' | 'error'): void;
  task(label: string): Task;

  /** Adds a folding section to the side panel; put controls in `body`, and hide `section` where it does not apply. */
  section(title: string, options?: { open?: boolean }): { section: HTMLDetailsElement; body: HTMLElement };
  /** A wide strip under the picture. It takes room only while it has a child that is not `hidden`. */
  readonly dock: HTMLElement;
  /** A column beside the picture, above it on a phone. It takes room only while it has a child that is not `hidden`. */
  readonly side: HTMLElement;
  /**
   * Lies on the picture with the camera's middle and height. Pointers pass through it but not through its buttons. The
   * page's own bars take the top and bottom 60 px, and its toolbar the left 60 px.
   */
  readonly overlay: HTMLElement;
  /** Adds a button to the toolbar at the picture's left. Set its `hidden` and `ariaPressed` as needed. */
  toolbarButton(icon: IconName, label: string, action: () => void): HTMLButtonElement;
  /** Lists a key in the help. The page has taken Space, ?, C, D, E, F, G, H, I, K, L, M, O, P, S, T, U, W and the arrows. */
  shortcut(key: string, description: string, action: () => void): void;
  /** Gives clicks in the picture to the listener, under a crosshair, until the result is called or Escape is pressed. */
  onPictureClick(hint: string, listener: (point: PicturePoint) => void, onEnd?: () => void): () => void;
}

/** What tools/index.ts exports. It is loaded once the first picture is on the screen. */
export interface Tools {
  mountTools(context: ToolContext): void;
  /** Applies a dropped `.vp`, or a `.json` that is not a scene, to the selected volume. Throws an InputError. */
  openPreset(context: ToolContext, file: File): Promise<void>;
}
