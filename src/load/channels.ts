// The further grids of its own file that a volume may name.
import type { VolumeDraft } from '../scene/scene.ts';

/**
 * What is done with a grid's values, which decides how the GPU stores them. A `factor` multiplies a coefficient, as a
 * density does, so small values count as much as large ones. A `lookup` picks a place on a ramp, so differences count.
 */
export type GridUse = 'factor' | 'lookup';

export type GridChoice = string | number;

interface Channel {
  readonly use: GridUse;
  /** The grid that a volume names for it, if any. */
  readonly choice: (entry: VolumeDraft) => GridChoice | undefined;
  /** Whether it shows where the volume's own grid is empty, and so widens the volume's bounds. */
  readonly widensBounds?: boolean;
}

const TABLE = {
  temperature: { use: 'lookup', choice: ({ medium }) => medium?.fire?.temperatureGrid, widensBounds: true },
  flame: { use: 'factor', choice: ({ medium }) => medium?.fire?.flameGrid },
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
