// Tells apart the volumes of one series: time points, echoes, phases of the heart, b-values and directions.
import { groupBy } from '../../base/group-by.ts';
import type { DataSet } from './elements.ts';
import { NUCLEAR_VECTORS, SEQUENCE, TAG, VENDOR, type PrivateTag } from './tags.ts';

/** What the numbers of a frame's `volume` are, in their order. */
export const VOLUME_KEYS = [
  'image type',
  'time',
  'echo',
  'phase',
  'b-value',
  'gradient',
  'time slot or energy window',
] as const;

export interface VolumeKeys {
  /** One for each of `VOLUME_KEYS`. They are the same for all slices of a volume. */
  readonly volume: readonly (readonly number[])[];
  /** Times and indices, which differ from slice to slice but order the volumes alike at each. */
  readonly moment: readonly number[];
}

/** Finds a functional group of the frame; its attributes are at the top of a classic file. */
export type GroupOf = (sequence: number) => DataSet;

const COMPONENTS = [/^M(AGNITUDE|_\w+)?$/, /^R(EAL|_\w+)?$/, /^I(MAGINARY|_\w+)?$/, /^P(HASE( MAP)?|_\w+)?$/];
/** GE adds this to its b-values as a flag. */
const GE_FLAG = 1e9;

const firstOf = (...lists: number[][]): number[] => lists.find(({ length }) => length > 0) ?? [];

/** A reader of each frame's keys. `depthVector` is the one of nuclear medicine's vectors that counts slices. */
export function volumeKeysIn(set: DataSet, depthVector?: number): (index: number, groupOf: GroupOf) => VolumeKeys {
  const own = ([tag, creator]: PrivateTag): number => set.privateTag(tag, creator);
  const text = (vendor: PrivateTag): number[] => set.numbers(own(vendor));
  const singles = (vendor: PrivateTag): number[] => set.binary(own(vendor), 'float32');
  const doubles = (vendor: PrivateTag): number[] => set.binary(own(vendor), 'float64');
  const bValue = firstOf(
    singles(VENDOR.philipsBValue),
    text(VENDOR.siemensBValue),
    text(VENDOR.geBValue)
      .slice(0, 1)
      .map((b) => b % GE_FLAG),
    doubles(VENDOR.uihBValue),
  );
  const gradient = firstOf(
    VENDOR.philipsGradient.flatMap(singles),
    doubles(VENDOR.siemensGradient),
    VENDOR.geGradient.flatMap(text),
    doubles(VENDOR.uihGradient),
  );
  const [gradientNumbers, phaseNumber] = [VENDOR.philipsGradientNumbers.flatMap(text), text(VENDOR.philipsPhase)];
  const vectors = NUCLEAR_VECTORS.filter((tag) => tag !== depthVector).map((tag) => set.binary(tag, 'uint16'));
  const imageType = set.text(TAG.imageType).split('\\').slice(2);
  const [position, echo, echoTime, inversion, trigger, reference, date] = [
    ...[TAG.temporalPosition, TAG.echoNumber, TAG.echoTime, TAG.inversionTime],
    ...[TAG.triggerTime, TAG.frameReferenceTime, TAG.acquisitionDate],
  ].map((tag) => set.numbers(tag).at(0) ?? 0);
  const clock = [date, set.numbers(TAG.acquisitionTime).at(0) ?? 0];

  return (index, groupOf) => {
    const [content, heart, diffusion] = [SEQUENCE.frameContent, SEQUENCE.cardiac, SEQUENCE.diffusion].map(groupOf);
    const words = [groupOf(SEQUENCE.frameType).text(TAG.complexComponent), ...imageType];
    const component = words.map((word) => COMPONENTS.findIndex((names) => names.test(word))).find((i) => i >= 0);
    const direction = (diffusion.items(SEQUENCE.gradient)[0] ?? diffusion).binary(TAG.gradient, 'float64');
    return {
      volume: [
        [component ?? 0],
        [content.unsigned(TAG.temporalIndex) ?? position],
        [echo, groupOf(SEQUENCE.echo).binary(TAG.effectiveEchoTime, 'float64')[0] ?? echoTime],
        [
          ...phaseNumber,
          ...heart.binary(TAG.cardiacPhase, 'float32'),
          ...groupOf(SEQUENCE.respiratory).binary(TAG.respiratoryPhase, 'float32'),
        ],
        firstOf(diffusion.binary(TAG.bValue, 'float64'), bValue),
        [...gradientNumbers, ...firstOf(direction, gradient).map((part) => Math.round(1000 * part))],
        vectors.flatMap((vector) => vector[index] ?? []),
      ],
      moment: [
        heart.binary(TAG.triggerDelay, 'float64')[0] ?? trigger,
        inversion,
        reference,
        ...content.binary(TAG.dimensionIndices, 'uint32'),
        ...set.binary(TAG.imageIndex, 'uint16'),
        ...clock,
      ],
    };
  };
}

export function compareKeys(a: readonly number[], b: readonly number[]): number {
  for (let i = 0; i < Math.max(a.length, b.length); i++) {
    const difference = (a[i] || 0) - (b[i] || 0);
    if (difference) return difference;
  }
  return 0;
}

const byVolume = (a: VolumeKeys, b: VolumeKeys): number =>
  a.volume.reduce((order, keys, i) => order || compareKeys(keys, b.volume[i]), 0) || compareKeys(a.moment, b.moment);

export const volumeName = ({ volume }: VolumeKeys): string => volume.join(';');

/**
 * The frames at each position, given in the order of their numbers, so that the n-th of each make one volume. That
 * order stands if it is the same at every position; Philips numbers its slices at random.
 */
export function matchVolumes<T extends VolumeKeys>(given: readonly (readonly T[])[]): (readonly T[])[] {
  let planes = given;
  if (planes.some(({ length }) => length !== given[0].length)) {
    const spread = groupBy(
      planes.flatMap((frames) => [...new Set(frames.map(volumeName))]),
      (name) => name,
    );
    const whole = planes.map((frames) =>
      frames.filter((frame) => spread.get(volumeName(frame))?.length === given.length),
    );
    if (whole[0].length > 0) planes = whole;
  }
  const ranks = planes.map((frames) => [...frames.keys()].sort((a, b) => byVolume(frames[a], frames[b])));
  const fewest = planes.reduce((least, { length }) => Math.min(least, length), Infinity);
  const orders = new Set(ranks.map((rank) => rank.filter((i) => i < fewest).join()));
  return planes.map((frames, z) => (orders.size > 1 ? ranks[z].map((i) => frames[i]) : frames).slice(0, fewest));
}

/** What the volumes differ in, if that is more than time. */
export function volumeNotes(frames: readonly VolumeKeys[]): string[] {
  const differing = VOLUME_KEYS.filter((_, i) =>
    frames.some(({ volume }) => compareKeys(volume[i], frames[0].volume[i])),
  );
  if (differing.every((name) => name === 'time')) return [];
  return [
    `The ${frames.length} volumes differ in ${differing.join(', ')}. To choose one, set "timePoint" (--time-point).`,
  ];
}
