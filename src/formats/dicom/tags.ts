// The attributes that are read, from PS3.6.

export const TAG = {
  storedClass: 0x00020002,
  transferSyntax: 0x00020010,
  fileId: 0x00041500,
  imageType: 0x00080008,
  sopClass: 0x00080016,
  instanceUid: 0x00080018,
  acquisitionDate: 0x00080022,
  acquisitionTime: 0x00080032,
  modality: 0x00080060,
  seriesDescription: 0x0008103e,
  complexComponent: 0x00089208,
  sliceThickness: 0x00180050,
  echoTime: 0x00180081,
  inversionTime: 0x00180082,
  echoNumber: 0x00180086,
  spacingBetweenSlices: 0x00180088,
  protocolName: 0x00181030,
  triggerTime: 0x00181060,
  imagerPixelSpacing: 0x00181164,
  acquisitionMatrix: 0x00181310,
  effectiveEchoTime: 0x00189082,
  bValue: 0x00189087,
  gradient: 0x00189089,
  studyUid: 0x0020000d,
  seriesUid: 0x0020000e,
  seriesNumber: 0x00200011,
  acquisitionNumber: 0x00200012,
  instanceNumber: 0x00200013,
  position: 0x00200032,
  orientation: 0x00200037,
  temporalPosition: 0x00200100,
  temporalIndex: 0x00209128,
  triggerDelay: 0x00209153,
  dimensionIndices: 0x00209157,
  cardiacPhase: 0x00209241,
  respiratoryPhase: 0x00209245,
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
  padding: 0x00280120,
  paddingLimit: 0x00280121,
  floatPadding: 0x00280122,
  doublePadding: 0x00280123,
  floatPaddingLimit: 0x00280124,
  doublePaddingLimit: 0x00280125,
  rescaleIntercept: 0x00281052,
  rescaleSlope: 0x00281053,
  rescaleType: 0x00281054,
  tableDescriptor: 0x00283002,
  tableType: 0x00283004,
  tableData: 0x00283006,
  petUnits: 0x00541001,
  frameReferenceTime: 0x00541300,
  imageIndex: 0x00541330,
  segmentationType: 0x00620001,
  segmentNumber: 0x00620004,
  segmentLabel: 0x00620005,
  referencedSegment: 0x0062000b,
  doseUnits: 0x30040002,
  gridFrameOffsets: 0x3004000c,
  doseScaling: 0x3004000e,
  floatPixelData: 0x7fe00008,
  doublePixelData: 0x7fe00009,
  pixelData: 0x7fe00010,
} as const;

/** Of red: the descriptor, the plain data and the segmented data. Green and blue follow each. */
export const PALETTE = [0x00281101, 0x00281201, 0x00281221];

/** Those of nuclear medicine's vectors that may count slices, best first: slice, angular view, time slice, time slot. */
export const DEPTH_VECTORS = [0x00540080, 0x00540090, 0x00540100, 0x00540070];
/** With energy window, detector, phase, rotation and R-R interval before them. */
export const NUCLEAR_VECTORS = [
  0x00540010,
  0x00540020,
  0x00540030,
  0x00540050,
  0x00540060,
  ...DEPTH_VECTORS.toReversed(),
];

/** Its usual tag, and the creator of its block, in capitals. */
export type PrivateTag = readonly [tag: number, creator: string];

const inBlock = (creator: string, ...tags: number[]): PrivateTag[] => tags.map((tag) => [tag, creator]);

export const VENDOR = {
  siemensImageHeader: [0x00291010, 'SIEMENS CSA HEADER'],
  siemensTiles: [0x0019100a, 'SIEMENS MR HEADER'],
  siemensBValue: [0x0019100c, 'SIEMENS MR HEADER'],
  siemensGradient: [0x0019100e, 'SIEMENS MR HEADER'],
  philipsBValue: [0x20011003, 'PHILIPS IMAGING DD 001'],
  philipsPhase: [0x20011008, 'PHILIPS IMAGING DD 001'],
  philipsGradient: inBlock('PHILIPS MR IMAGING DD 001', 0x200510b0, 0x200510b1, 0x200510b2),
  philipsGradientNumbers: [
    ...inBlock('PHILIPS MR IMAGING DD 006', 0x20051596),
    ...inBlock('PHILIPS MR IMAGING DD 005', 0x20051413),
  ],
  geBValue: [0x00431039, 'GEMS_PARM_01'],
  geGradient: inBlock('GEMS_ACQU_01', 0x001910bb, 0x001910bc, 0x001910bd),
  uihTiles: [0x00651050, 'IMAGE PRIVATE HEADER'],
  uihBValue: [0x00651009, 'IMAGE PRIVATE HEADER'],
  uihGradient: [0x00651037, 'IMAGE PRIVATE HEADER'],
} as const satisfies Record<string, PrivateTag | readonly PrivateTag[]>;

/** Patient's name, ID, birth date and other IDs, and the accession number: read only to be kept out of names. */
export const IDENTIFIERS = [0x00100010, 0x00100020, 0x00100030, 0x00101000, 0x00080050];

export const SEQUENCE = {
  directoryRecords: 0x00041220,
  gradient: 0x00189076,
  echo: 0x00189114,
  diffusion: 0x00189117,
  cardiac: 0x00189118,
  frameType: 0x00189226,
  frameContent: 0x00209111,
  planePosition: 0x00209113,
  planeOrientation: 0x00209116,
  respiratory: 0x00209253,
  modalityTable: 0x00283000,
  pixelMeasures: 0x00289110,
  pixelTransformation: 0x00289145,
  detectors: 0x00540022,
  segments: 0x00620002,
  segmentIdentification: 0x0062000a,
  uihTiles: 0x00651051,
  sharedGroups: 0x52009229,
  perFrameGroups: 0x52009230,
} as const;

/** The implicit syntax does not mark sequences, and all others can be stepped over. */
export const SEQUENCES = new Set<number>(Object.values(SEQUENCE));

export const SYNTAX = { deflated: '1.2.840.10008.1.2.1.99', bigEndian: '1.2.840.10008.1.2.2' } as const;
