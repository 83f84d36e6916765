// The further grids of its own file that a volume may name.
import type { Interval } from '../optics/transfer-function.ts';
import type { SceneVolume, VolumeDraft } from '../scene/scene.ts';

/** What is done with a grid's values, which decides how the GPU stores them. */
export type ValueUse =
  /** They multiply this much a world unit, as densities do, so small ones count as much as large ones. */
  | { readonly type: 'factor'; readonly coefficient: number }
  /** They pick a place on a ramp over this range, or else from 0 to the greatest, so their differences count. */
  | { readonly type: 'lookup'; readonly range?: Readonly<Interval> };

export type GridChoice = string | number;

interface Channel {
  /** The grid that a volume names for it, if any. */
  readonly choice: (entry: VolumeDraft) => GridChoice | undefined;
  readonly use: (entry: SceneVolume) => ValueUse;
  /** Whether it shows where the volume's own grid is empty, and so widens the volume's bounds. */
  readonly widensBounds?: boolean;
}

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
} satisfies Record<string, Channel>;

export type ChannelName = keyof typeof TABLE;
export const CHANNELS: Readonly<Record<ChannelName, Channel>> = TABLE;
export const CHANNEL_NAMES = Object.keys(TABLE) as readonly ChannelName[];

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
