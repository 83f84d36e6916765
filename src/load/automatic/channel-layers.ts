// Shows the channels of a microscope's file together, each as a volume of its own.
import { quote } from '../../base/errors.ts';
import { memoised } from '../../base/memo.ts';
import { channelTransfer } from '../../optics/layer-transfer.ts';
import type { Interval, Transfer } from '../../optics/transfer-function.ts';
import type { VolumeDraft } from '../../scene/scene.ts';
import type { Grid, Volume } from '../../volume/grid.ts';
import { gridStatistics } from '../../volume/statistics.ts';
import type { VolumeAsset } from '../assets.ts';
import { channelsWith, choiceOf } from '../choose-grid.ts';
import { channelColours, colourOfLight, isTransmitted } from './channel-colours.ts';
import { diagonalOf } from './point-cloud.ts';
import { darkRangeOf, signalOf } from './signal.ts';
import { roundedTransfer, withOpticalDepth } from './transfer.ts';

/** A scene shows at most this many different volumes. */
const MOST_SHOWN = 16;
const MOST_LAYERS = 256;
/** Along a typical line through a few channels together, so that what is inside or behind still shows. */
const DEPTH = 3;

/** A note names no more channels than this. The list of layers has them all. */
const MOST_NAMED = 4;

function listed(grids: readonly Grid[]): string {
  const names = grids.map(({ name }) => quote(name, 40));
  if (names.length <= MOST_NAMED) return names.join(', ');
  return `${names.slice(0, MOST_NAMED - 1).join(', ')} and ${names.length - MOST_NAMED + 1} more`;
}

const isBlank = (grid: Grid): boolean => ['empty', 'noise'].includes(signalOf(grid).kind);

/** Only beside a channel that is plainly fluorescence, since a dense tissue may fill them all. */
const seemsTransmitted = (grid: Grid, volume: Volume): boolean =>
  signalOf(grid).kind === 'filled' &&
  !colourOfLight(grid) &&
  channelsWith(volume, grid).some((other) => signalOf(other).kind === 'bright');

const showsDark = (grid: Grid, volume: Volume): boolean => isTransmitted(grid) || seemsTransmitted(grid, volume);

/** What the file says counts before a guess. */
function reasonToHide(grid: Grid, volume: Volume): string | undefined {
  const { kind } = signalOf(grid);
  const { active } = grid.channel ?? {};
  if (active === false) return 'that the file has turned off';
  // A later time point may have something in it.
  if (isBlank(grid) && volume.timePoints === 1) return kind === 'empty' ? 'that are empty' : 'that hold only noise';
  if (active) return undefined;
  if (isTransmitted(grid)) return 'of transmitted light';
  return seemsTransmitted(grid, volume) ? 'with no dark background, as in transmitted light,' : undefined;
}

/** In place of one entry that asks for all channels, one for each, beside `others` that the scene shows. */
export function channelLayers(
  entry: VolumeDraft,
  { volume, grid }: VolumeAsset,
  others: number,
): { layers: VolumeDraft[]; notes: string[] } {
  const all = channelsWith(volume, grid);
  const grids = all.slice(0, MOST_LAYERS);
  const guessed = grids.map((each) => reasonToHide(each, volume));
  const reasons = guessed.includes(undefined) ? guessed : guessed.map(() => undefined);
  const room = Math.max(1, MOST_SHOWN - others);
  let shown = 0;
  for (const [i, reason] of reasons.entries())
    if (!reason && ++shown > room) reasons[i] = `beyond the ${MOST_SHOWN} volumes that a scene can show at once`;

  const layers = grids.map((each, i): VolumeDraft => {
    const source = { ...entry.source, grid: choiceOf(volume, each) };
    const name = [entry.name, each.name].filter(Boolean).join(' ');
    return { ...entry, name, ...(reasons[i] && { visible: false }), source };
  });
  const notes = [...new Set(reasons)].flatMap((reason) =>
    reason ? `Channels ${reason} are hidden: ${listed(grids.filter((_, i) => reasons[i] === reason))}.` : [],
  );
  if (all.length > grids.length) notes.push(`The first ${MOST_LAYERS} of its ${all.length} channels were opened.`);
  return { layers, notes };
}

/** For a channel that has nothing in it yet: above its background, and as wide as the other channels' ranges. */
function awaitedRange(grid: Grid, volume: Volume): Interval | undefined {
  const others = channelsWith(volume, grid).filter((other) => !isBlank(other));
  if (!isBlank(grid) || others.length === 0) return undefined;
  const width = Math.max(...others.map((other) => signalOf(other).range).map(([low, high]) => high - low));
  const low = signalOf(grid).kind === 'empty' ? gridStatistics(grid).max : signalOf(grid).range[0];
  return [low, low + width];
}

/** The file's own, but never reaching down into the noise, which would fog the whole volume. */
function rangeOf(grid: Grid, volume: Volume): Interval {
  const range = awaitedRange(grid, volume) ?? signalOf(grid).range;
  if (!grid.channel?.range) return range;
  const [low, high] = grid.channel.range;
  // Writers that know no range give that of the type, in which the data may be a sliver.
  const isOfData = high > range[0] && range[1] - low > (high - low) / 8;
  return isOfData ? [Math.max(low, Math.min(range[0], (low + high) / 2)), high] : range;
}

/** The specimen is where the light is lost. */
function darkTransfer(grid: Grid, bright: Transfer): Transfer {
  const [low, high] = darkRangeOf(grid);
  const mirrored = <Row extends number[]>([foot, top]: Row[]) => [top.with(0, low), foot.with(0, high)] as Row[];
  return { ...bright, color: mirrored(bright.color), opacity: mirrored(bright.opacity) };
}

const coloursOf = memoised((volume: Volume) => {
  const arrays = new Map(volume.grids.map((grid) => [grid.channel?.of, grid]));
  return new Map(
    [...arrays.values()].flatMap((one) => {
      const grids = channelsWith(volume, one);
      return channelColours(grids, (grid) => showsDark(grid, volume)).map((colour, i) => [grids[i], colour] as const);
    }),
  );
});

/** For a channel that is one of `count` that are shown together. */
export function forChannel(entry: VolumeDraft, asset: VolumeAsset, count: number): Transfer {
  const { volume, grid } = asset;
  const colour = coloursOf(volume).get(grid) ?? [1, 1, 1];
  const bright = channelTransfer(colour, rangeOf(grid, volume), diagonalOf(entry, asset) / 100);
  const transfer = showsDark(grid, volume) ? darkTransfer(grid, bright) : bright;
  return roundedTransfer(withOpticalDepth(transfer, entry, grid, DEPTH / Math.sqrt(count)));
}
