// The further grids of its own file that a volume may name.
import type { Interval } from '../optics/transfer-function.ts';
import { rgb } from '../scene/fields.ts';
import type { Ramp } from '../scene/medium.ts';
import type { SceneVolume, VolumeDraft } from '../scene/scene.ts';
import type { VectorGrid } from '../volume/grid.ts';

/** What is done with a grid's values, which decides how the GPU stores them. */
export type ValueUse =
  /** They multiply this much a world unit, as densities do, so small ones count as much as large ones. */
  | { readonly type: 'factor'; readonly coefficient: number }
  /** They pick a place on a ramp over this range, or else from 0 to the greatest, so their differences count. */
  | { readonly type: 'lookup'; readonly range?: Readonly<Interval> };

function lookUpIn(ramp: Ramp): ValueUse {
  const [low, high] = [ramp[0][0], ramp[ramp.length - 1][0]];
  return { type: 'lookup', range: low < high ? [low, high] : undefined };
}

export type GridChoice = string | number;

interface Channel {
  /** The grid that a volume names for it, if any. */
  readonly choice: (entry: VolumeDraft) => GridChoice | undefined;
  /** Which of a vector grid's three it is. */
  readonly component?: Component;
  readonly use: (entry: SceneVolume) => ValueUse;
  /** Whether it shows where the volume's own grid is empty, and so widens the volume's bounds. */
  readonly widensBounds?: boolean;
  /** Whether it goes with the transfer function, and not with the medium. */
  readonly isClassified?: boolean;
}

export interface Component {
  readonly index: number;
  /** A scalar grid serves as a grey colour, but not as a vector. */
  readonly of: VectorGrid['kind'];
}

const componentsOf = (of: Component['of'], channel: Channel): Channel[] =>
  [0, 1, 2].map((index) => ({ ...channel, component: { index, of } }));

const [albedoR, albedoG, albedoB] = componentsOf('colour', {
  choice: ({ medium }) => medium?.albedoGrid,
  use: ({ medium }) => (medium.colorRamp ? lookUpIn(medium.colorRamp) : { type: 'factor', coefficient: 0 }),
});

const [emissionR, emissionG, emissionB] = componentsOf('colour', {
  choice: ({ medium }) => medium?.emissionGrid,
  use: ({ medium }) => ({ type: 'factor', coefficient: medium.density * Math.max(...rgb(medium.emission)) }),
  widensBounds: true,
});

const [velocityX, velocityY, velocityZ] = componentsOf('vector', {
  choice: ({ motion }) => motion?.velocityGrid,
  use: () => ({ type: 'factor', coefficient: 0 }),
});

const [colourR, colourG, colourB] = componentsOf('colour', {
  choice: ({ colorGrid }) => colorGrid,
  use: () => ({ type: 'factor', coefficient: 0 }),
  isClassified: true,
});

const TABLE = {
  temperature: {
    choice: ({ medium }) => medium?.fire?.temperatureGrid,
    use: ({ medium }) => ({ type: 'lookup', range: medium.fire?.range }),
    widensBounds: true,
  },
  flame: {
    choice: ({ medium }) => medium?.fire?.flameGrid,
    use: ({ medium }) => ({ type: 'factor', coefficient: medium.fire?.intensity ?? 0 }),
  },
  ...{ albedoR, albedoG, albedoB, emissionR, emissionG, emissionB, velocityX, velocityY, velocityZ },
  ...{ colourR, colourG, colourB },
} satisfies Record<string, Channel>;

export type ChannelName = keyof typeof TABLE;
export const CHANNELS: Readonly<Record<ChannelName, Channel>> = TABLE;
export const CHANNEL_NAMES = Object.keys(TABLE) as readonly ChannelName[];

/** The channels that are one colour or vector. They follow each other in the table, and so on the GPU. */
export const VECTOR_CHANNELS = {
  albedo: ['albedoR', 'albedoG', 'albedoB'],
  emission: ['emissionR', 'emissionG', 'emissionB'],
  velocity: ['velocityX', 'velocityY', 'velocityZ'],
  colour: ['colourR', 'colourG', 'colourB'],
} as const satisfies Record<string, readonly ChannelName[]>;

/** Something for each channel that a volume has. */
export type Channels<T> = { readonly [Name in ChannelName]?: T };

/** In the table's order. */
export const channelEntries = <T>(channels: Channels<T>): [ChannelName, T][] =>
  CHANNEL_NAMES.flatMap((name) => (channels[name] === undefined ? [] : [[name, channels[name]]]));

export const mapChannels = <T, U>(
  channels: Channels<T>,
  map: (item: T, name: ChannelName) => U | undefined,
): Channels<U> => Object.fromEntries(channelEntries(channels).map(([name, item]) => [name, map(item, name)]));

export const channelChoices = (entry: VolumeDraft): Channels<GridChoice> =>
  mapChannels(CHANNELS, ({ choice }) => choice(entry));
