// The "omero" object of an OME-Zarr image: its channels' names, and how they are to be shown.
import { fromHex } from '../../optics/srgb.ts';
import type { ChannelDisplay } from '../../volume/grid.ts';
import type { Axis } from '../axes.ts';
import { displayRange, wavelength } from '../channel-display.ts';
import { listIn, numberIn, objectIn, textIn, type Json } from './json.ts';

/** Converters that copy from XML leave numbers as text. */
const looseNumber = (value: unknown): number | undefined => numberIn(value) ?? Number(textIn(value)?.trim() || NaN);

function displayOf({ color, window, active, emissionWave }: Json): ChannelDisplay {
  const hex = /^#?([\da-f]{6})(?:[\da-f]{2})?$/i.exec(textIn(color)?.trim() ?? '')?.[1];
  const { start, end } = objectIn(window);
  return {
    colour: hex === undefined ? undefined : fromHex(`#${hex}`),
    range: displayRange(looseNumber(start), looseNumber(end)),
    active: typeof active === 'boolean' ? active : undefined,
    emission: wavelength(looseNumber(emissionWave)),
  };
}

export function omeroChannels(omero: unknown): Pick<Axis, 'labels' | 'displays'> {
  const channels = listIn(objectIn(omero).channels).map(objectIn);
  return { labels: channels.map(({ label }) => textIn(label)), displays: channels.map(displayOf) };
}
