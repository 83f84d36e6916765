import * as z from 'zod';
import { colour, direction, field, fraction, nonNegative, number, positive, vector } from './fields.ts';

export const upAxis = field(z.enum(['y', 'z']).default('y'), 'The axis that points at the zenith');
const brightness = field(nonNegative.default(1), { description: 'Scales its light', range: [0, 4] });
const position = field(vector, 'Where it is');
const intensity = field(colour.default(1), 'Per steradian');
const aim = field(direction.default([0, -1, 0]), 'The way it shines');

/** It becomes part of the names of an EXR's channels, of which some readers take 31 characters at most. */
const groupName = z.string().refine((name) => /^\w{1,23}$/.test(name), 'up to 23 letters, digits and underscores');
const group = field(groupName.optional(), 'Lights with the same name here share a layer');

const discDiameter = z.number().min(0).max(180);
const discNotes = {
  description: "The diameter of the sun's disc, which softens shadows and lets the camera see it",
  unit: '°',
  range: [0, 30],
} as const;

export const turbidity = z.number().min(1).max(10);
export const turbidityNotes = { description: '1 is pure air, 2 a clear day, 6 a hazy one', range: [1, 10] } as const;

const sun = z.strictObject({
  type: z.literal('sun'),
  direction: field(direction, 'Points at the sun'),
  irradiance: field(colour.default(3), { description: 'On a plane that faces the sun', range: [0, 20] }),
  angularSize: field(discDiameter.optional(), discNotes),
  group,
});

const sky = z.strictObject({
  type: z.literal('sky'),
  radiance: field(colour.default(1), { description: 'The same from every direction', range: [0, 2] }),
  group,
});

const environment = z.strictObject({
  type: z.literal('environment'),
  path: field(z.string().min(1), 'A latitude-longitude .hdr, .exr or .pfm'),
  intensity: brightness,
  rotation: field(number.default(0), { description: 'Anticlockwise, seen from above', unit: '°', range: [-180, 180] }),
  up: upAxis,
  group,
});

const daylight = z.strictObject({
  type: z.literal('daylight'),
  direction: field(direction.default([1, 1, 1]), 'Points at the sun, whose height sets the colours'),
  up: upAxis,
  turbidity: field(turbidity.default(2), turbidityNotes),
  intensity: brightness,
  angularSize: field(discDiameter.default(0.53), discNotes),
  group,
});

const point = z.strictObject({ type: z.literal('point'), position, intensity, group });

const spot = z.strictObject({
  type: z.literal('spot'),
  position,
  direction: aim,
  intensity,
  angle: field(z.number().min(0.1).max(180).default(45), {
    description: 'The full width of its cone',
    unit: '°',
    range: [1, 180],
  }),
  softness: field(fraction.default(0.2), 'The share of the cone over which the light fades'),
  group,
});

const rectangle = z.strictObject({
  type: z.literal('rectangle'),
  position: field(vector, 'Its centre'),
  direction: aim,
  up: field(direction.default([0, 1, 0]), 'The direction of its height'),
  size: field(z.tuple([positive, positive]).readonly().default([1, 1]), 'Width and height'),
  radiance: field(colour.default(1), 'Of its front; the back is black'),
  group,
});

export const lightSchema = z.discriminatedUnion('type', [sun, sky, environment, daylight, point, spot, rectangle]);

export type Light = z.output<typeof lightSchema>;
export type LightOf<Type extends Light['type']> = Extract<Light, { type: Type }>;
