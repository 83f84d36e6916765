// What each frame of a DICOM file says about itself. Nothing else of the header is kept.
import { InputError } from '../../base/errors.ts';
import { add, cross, eachAxis, length, scale, type Vec3 } from '../../base/vector.ts';
import { checkLimit } from '../limits.ts';
import { baseName } from '../paths.ts';
import type { DataSet, DicomFile } from './elements.ts';
import { normalOf, type Frame, type Segmentation, type SeriesFacts } from './frame.ts';
import { splitTiles } from './mosaic.ts';
import { pixelSourceOf } from './pixels.ts';
import { DEPTH_VECTORS, IDENTIFIERS, SEQUENCE, TAG } from './tags.ts';
import { paddingOf, tableOf, unitOf } from './values.ts';
import { volumeKeysIn, type GroupOf } from './volumes.ts';

function identifierPatterns(set: DataSet): RegExp[] {
  const words = IDENTIFIERS.flatMap(
    (tag) =>
      set
        .text(tag)
        .slice(0, 256)
        .match(/[\p{L}\p{N}]{2,}/gu) ?? [],
  );
  // A short name is looked for only as a whole word, or it would eat into others.
  const patterns = words.map((word) => (word.length > 3 ? word : `(?<![\\p{L}\\p{N}])${word}(?![\\p{L}\\p{N}])`));
  return patterns.map((pattern) => new RegExp(pattern, 'giu'));
}

/** Descriptions are typed by hand, and now and then hold the patient's name. */
function withoutIdentifiers(description: string, patterns: readonly RegExp[]): string {
  const cleaned = patterns.reduce((text, pattern) => text.replace(pattern, ' '), description.slice(0, 128));
  return cleaned.replace(/[\s^\p{Cc}]+/gu, ' ').trim();
}

function segmentationOf(set: DataSet, measures: DataSet, patterns: readonly RegExp[]): Segmentation | undefined {
  const declared = set.text(TAG.segmentationType) || (set.text(TAG.modality) === 'SEG' ? 'BINARY' : '');
  const type = (['BINARY', 'FRACTIONAL', 'LABELMAP'] as const).find((name) => name === declared);
  const labels = set
    .items(SEQUENCE.segments)
    .map(
      (item) =>
        [item.unsigned(TAG.segmentNumber) ?? 1, withoutIdentifiers(item.text(TAG.segmentLabel), patterns)] as const,
    );
  const [spacing, thickness] = [TAG.spacingBetweenSlices, TAG.sliceThickness].map(
    (tag) => Math.abs(measures.numbers(tag)[0] ?? set.numbers(tag)[0]) || undefined,
  );
  return type && { type, labels: new Map(labels), spacing, thickness };
}

function seriesFactsOf(set: DataSet, groupOf: GroupOf, path: string): SeriesFacts {
  const patterns = identifierPatterns(set);
  return {
    uid: set.text(TAG.seriesUid),
    studyUid: set.text(TAG.studyUid),
    number: set.numbers(TAG.seriesNumber)[0],
    modality: /^[A-Z]{2,8}$/.exec(set.text(TAG.modality))?.[0] ?? '',
    description: withoutIdentifiers(set.text(TAG.seriesDescription) || set.text(TAG.protocolName), patterns),
    patientInPath: path.split('/').findIndex((part) => patterns.some((pattern) => part.search(pattern) >= 0)),
    unit: unitOf(set, groupOf(SEQUENCE.pixelTransformation)),
    segmentation: segmentationOf(set, groupOf(SEQUENCE.pixelMeasures), patterns),
  };
}

function stepsOf(cosines: readonly number[], [rowPitch, columnPitch]: readonly number[]): [Vec3, Vec3] {
  const [across, down] = [0, 3].map((start) => eachAxis((i) => cosines[start + i]));
  const sound = length(cross(across, down)) > 0.5;
  return [
    scale(sound ? across : [1, 0, 0], columnPitch > 0 ? columnPitch : 1),
    scale(sound ? down : [0, 1, 0], rowPitch > 0 ? rowPitch : 1),
  ];
}

/** None for a file without pixels, such as a report. */
export function framesOf(name: string, dicom: DicomFile): Frame[] {
  const { set } = dicom;
  // Philips writes its raw data and presentation states beside the slices, under these names.
  const isImage = dicom.isImage && !/^(XX|PS)_\d+/i.test(baseName(name));
  const hasRows = Boolean(set.unsigned(TAG.rows));
  if (!dicom.pixels && hasRows && isImage) throw new InputError('it is cut off: it ends before its pixels');
  if (!dicom.pixels || !(hasRows || isImage)) return [];
  const source = pixelSourceOf(name, dicom, dicom.pixels);
  checkLimit('files', source.frames);
  const [shared, detector] = [SEQUENCE.sharedGroups, SEQUENCE.detectors].map((tag) => set.items(tag).at(0));
  const groupsOf =
    (index: number): GroupOf =>
    (group) =>
      set.items(SEQUENCE.perFrameGroups)[index]?.items(group)[0] ?? shared?.items(group)[0] ?? set;
  const series = seriesFactsOf(set, groupsOf(0), name);
  const [table, padding] = [tableOf(set, source), paddingOf(set, source)];
  const offsets = set.numbers(TAG.gridFrameOffsets);
  const depthVector = DEPTH_VECTORS.find((tag) => set.binary(tag, 'uint16').length === source.frames);
  const layers = depthVector ? set.binary(depthVector, 'uint16').map((number) => number - 1) : [];
  const keysOf = volumeKeysIn(set, depthVector);
  const number = (tag: number): number | undefined => set.numbers(tag).at(0);
  const [echo, acquisition, instance] = [TAG.echoNumber, TAG.acquisitionNumber, TAG.instanceNumber].map(number);
  const uid = set.text(TAG.instanceUid);

  const frames = Array.from({ length: source.frames }, (_, index): Frame => {
    const own = set.items(SEQUENCE.perFrameGroups).at(index);
    const find = (group: number, tag: number): number[] =>
      [own?.items(group)[0], shared?.items(group)[0], set, detector]
        .map((holder) => holder?.numbers(tag) ?? [])
        .find((numbers) => numbers.length > 0) ?? [];
    const measure = (tag: number): number[] => find(SEQUENCE.pixelMeasures, tag);
    const spacing = [...measure(TAG.pixelSpacing), ...set.numbers(TAG.imagerPixelSpacing)];
    const steps = stepsOf(find(SEQUENCE.planeOrientation, TAG.orientation), spacing);
    const pitch = measure(TAG.spacingBetweenSlices)[0] || measure(TAG.sliceThickness)[0] || 1;

    const corner = find(SEQUENCE.planePosition, TAG.position);
    // Without a position of its own, a frame follows the first along the normal.
    const depth = own?.items(SEQUENCE.planePosition).length
      ? 0
      : (offsets[index] ?? (layers[index] ?? index) * pitch) - (offsets[0] ?? 0);
    const position =
      corner.length === 3
        ? add(
            eachAxis((i) => corner[i]),
            scale(normalOf({ steps }), depth),
          )
        : undefined;
    const time = own?.items(SEQUENCE.frameContent)[0]?.unsigned(TAG.temporalIndex) ?? number(TAG.temporalPosition);
    const trigger = number(TAG.triggerTime);
    return {
      series,
      source,
      index,
      crop: { left: 0, top: 0, width: source.width, height: source.height },
      steps,
      position,
      pitch: Math.abs(pitch),
      slope: find(SEQUENCE.pixelTransformation, TAG.rescaleSlope)[0] || number(TAG.doseScaling) || 1,
      intercept: find(SEQUENCE.pixelTransformation, TAG.rescaleIntercept)[0] ?? 0,
      ...{ table, padding, ...keysOf(index, groupsOf(index)) },
      segment: groupsOf(index)(SEQUENCE.segmentIdentification).binary(TAG.referencedSegment, 'uint16')[0] ?? 1,
      order: [time, echo, ...(position ? [acquisition, trigger] : []), instance, layers[index]].map((key) => key ?? 0),
      timed: time !== undefined || trigger !== undefined,
      identity: `${uid || name} ${instance} ${index} ${position}`,
    };
  });
  return frames.length === 1 ? splitTiles(frames[0], set) : frames;
}
