// What a section of the panel shows, as plain data that is made anew from each scene.
import type { Vec3 } from '../../base/vector.ts';
import type { LoadedScene } from '../../load/assets.ts';
import type { Phase, PhaseTables } from '../../optics/phase.ts';
import type { Animation } from '../../scene/animation.ts';
import type { Path } from '../../scene/lookup.ts';
import type { Ramp } from '../../scene/medium.ts';
import type { FileSource } from '../../scene/source.ts';
import type { Grid } from '../../volume/grid.ts';
import type { IconName } from '../icons.ts';

export interface PanelContext {
  readonly loaded: LoadedScene;
  /** `loaded` is one of its frames. */
  readonly animation?: Animation;
  readonly selected: number;
  /** Changes with the scene that is open, so that sliders find their scale again. */
  readonly epoch: number;
  set(path: Path, value: unknown, transient?: boolean): void;
  /** Shows another grid or series in the selected layer, which keeps its edits. */
  readonly changeData: (change: Partial<FileSource>) => void;
  /** Lets the user pick files, and gives the path by which a scene names them. */
  pick(then: (path: string) => void): void;
}

export interface Field {
  /** Tells a row from the others in its section. */
  readonly id: string;
  readonly label: string;
  readonly hint?: string;
  readonly unit?: string;
  /** The setting that a keyframe on this row animates. */
  readonly keyPath?: Path;
  /** Returns the setting to being chosen automatically. */
  readonly clear?: () => void;
}

interface Control<Kind, Value> extends Field {
  readonly kind: Kind;
  readonly value: Value;
  readonly set: (value: Value, transient?: boolean) => void;
}

export interface Slider {
  readonly min: number;
  readonly max: number;
  /** The end at which the slider is finer. */
  readonly fine?: 'min' | 'max';
  /** Whether `max` is only a first guess, to be moved as the value grows. */
  readonly elastic?: boolean;
}

export interface Action {
  readonly label: string;
  readonly icon?: IconName;
  /** Set for a tool that stays on. */
  readonly pressed?: boolean;
  readonly action: () => void;
}

export type Item =
  | (Control<'number', number> & { readonly slider?: Slider; readonly whole?: boolean })
  /** Without a slider it is a tint, whose strength is another setting. */
  | (Control<'colour', Vec3> & { readonly slider?: Slider })
  | Control<'vector', readonly number[]>
  | (Control<'choice', string> & { readonly options: readonly (readonly [value: string, text: string])[] })
  | Control<'toggle', boolean>
  | Control<'text', string>
  | (Control<'ramp', Ramp> & {
      /** Of the values that it maps, which are those of `grid` if there is one. */
      readonly range: readonly [number, number];
      readonly grid?: Grid;
      readonly names: { readonly value: string; readonly level: string };
    })
  | (Field & { readonly kind: 'button'; readonly text: string; readonly action: () => void })
  | (Field & { readonly kind: 'readout'; readonly value: string })
  | (Field & { readonly kind: 'heading' })
  | (Field & { readonly kind: 'note' })
  | (Field & { readonly kind: 'actions'; readonly actions: readonly Action[] })
  | (Field & { readonly kind: 'menu'; readonly actions: readonly Action[] })
  | (Field & { readonly kind: 'phase'; readonly phase: Phase; readonly tables?: PhaseTables });

export type ItemOf<Kind extends Item['kind']> = Extract<Item, { kind: Kind }>;

/** A row on the screen. It reads its latest item through the function that it was made with. */
export interface Row {
  readonly element: HTMLElement;
  refresh?(): void;
  dispose?(): void;
}
