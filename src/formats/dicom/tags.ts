// The attributes that are read, from PS3.6.

export const TAG = {
  transferSyntax: 0x00020010,
  imageType: 0x00080008,
  instanceUid: 0x00080018,
  modality: 0x00080060,
  seriesDescription: 0x0008103e,
  sliceThickness: 0x00180050,
  echoNumber: 0x00180086,
  spacingBetweenSlices: 0x00180088,
  protocolName: 0x00181030,
  triggerTime: 0x00181060,
  imagerPixelSpacing: 0x00181164,
  seriesUid: 0x0020000e,
  seriesNumber: 0x00200011,
  acquisitionNumber: 0x00200012,
  instanceNumber: 0x00200013,
  position: 0x00200032,
  orientation: 0x00200037,
  temporalPosition: 0x00200100,
  temporalIndex: 0x00209128,
  samplesPerPixel: 0x00280002,
  photometric: 0x00280004,
  planarConfiguration: 0x00280006,
  frames: 0x00280008,
  rows: 0x00280010,
  columns: 0x00280011,
  pixelSpacing: 0x00280030,
  bitsAllocated: 0x00280100,
  bitsStored: 0x00280101,
  highBit: 0x00280102,
  pixelRepresentation: 0x00280103,
  rescaleIntercept: 0x00281052,
  rescaleSlope: 0x00281053,
  siemensImageHeader: 0x00291010,
  gridFrameOffsets: 0x3004000c,
  doseScaling: 0x3004000e,
  floatPixelData: 0x7fe00008,
  doublePixelData: 0x7fe00009,
  pixelData: 0x7fe00010,
} as const;

/** Patient's name, ID, birth date and other IDs, and the accession number: read only to be kept out of names. */
export const IDENTIFIERS = [0x00100010, 0x00100020, 0x00100030, 0x00101000, 0x00080050];

export const SEQUENCE = {
  frameContent: 0x00209111,
  planePosition: 0x00209113,
  planeOrientation: 0x00209116,
  pixelMeasures: 0x00289110,
  pixelTransformation: 0x00289145,
  detectors: 0x00540022,
  sharedGroups: 0x52009229,
  perFrameGroups: 0x52009230,
} as const;

/** The implicit syntax does not mark sequences, and all others can be stepped over. */
export const SEQUENCES = new Set<number>(Object.values(SEQUENCE));

export const SYNTAX = { deflated: '1.2.840.10008.1.2.1.99', bigEndian: '1.2.840.10008.1.2.2' } as const;
