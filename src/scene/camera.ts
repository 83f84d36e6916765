import * as z from 'zod';
import { direction, field, nonNegative, number, positive, vector } from './fields.ts';
import { gltfPath, placementFields } from './file-placement.ts';

export const MOST_POSES = 17;

const pose = {
  position: field(vector, 'Where rays start'),
  target: field(vector.default([0, 0, 0]), 'The point in the middle of the picture'),
  up: field(direction.default([0, 1, 0]), 'The direction that is up in the picture'),
};

const fov = z.number().gt(0).lt(180);
const pair = z.tuple([number, number]).readonly();

const fileFields = {
  path: field(gltfPath, 'A .glb or .gltf file'),
  name: field(z.string().optional(), "Of the camera or its node; the file's first camera if left out"),
  ...placementFields,
  fit: field(
    z.enum(['auto', 'horizontal', 'vertical']).optional(),
    "The side of the file's view that is kept in a picture of other proportions; the longer one if left out",
  ),
  time: field(number.optional(), {
    description: "Added to the frame's number over the frames a second, it gives the moment in the file's animation",
    unit: 's',
    range: [0, 10],
  }),
};

const fileLink = z.strictObject(fileFields);

const lens = {
  shift: field(pair.optional(), {
    description: 'Moves the view right and up without turning it, in heights of the picture',
    range: [-1, 1],
  }),
  shutter: field(pair.refine(([open, close]) => open <= close, 'an opening and then a closing time').optional(), {
    description: "When it opens and closes, from the frame's time. Whatever moves in between is blurred",
    unit: 's',
    range: [-0.05, 0.05],
  }),
};

const motion = {
  poses: field(
    z
      .array(z.strictObject({ ...pose, fov: fov.optional(), height: positive.optional() }))
      .min(2)
      .max(MOST_POSES)
      .optional(),
    'Where a camera that moves is, at even times from the opening of the shutter to its closing',
  ),
  file: field(fileLink.optional(), 'While this is there, the file sets the type, the pose and the size of the view'),
};

const aperture = field(nonNegative.default(0), 'Radius of the lens in world units; 0 keeps everything sharp');
const focusDistance = field(positive.optional(), 'Distance of the sharp plane; the distance of the target if left out');

const perspective = z.strictObject({
  type: z.literal('perspective').default('perspective'),
  ...pose,
  fov: field(fov.default(30), {
    description: 'Vertical field of view',
    unit: '°',
    range: [5, 120],
  }),
  aperture,
  focusDistance,
  ...lens,
  ...motion,
});

const orthographic = z.strictObject({
  type: z.literal('orthographic'),
  ...pose,
  height: field(positive, 'Height of the view in world units'),
  ...lens,
  ...motion,
});

/** Loading turns it into one of those two, with a `file`. */
const fromFile = z.strictObject({ type: z.literal('file'), ...fileFields, aperture, focusDistance, ...lens });

export const cameraSchema = z
  .discriminatedUnion('type', [perspective, orthographic, fromFile])
  .refine((camera) => camera.type === 'file' || camera.position.some((x, axis) => x !== camera.target[axis]), {
    error: 'a point other than the position',
    path: ['target'],
  });

export type CameraDraft = z.output<typeof cameraSchema>;
export type Camera = Exclude<CameraDraft, { type: 'file' }>;
export type CameraLink = z.output<typeof fileLink>;

/** The file that a camera follows, if any. */
export function linkOf(camera?: CameraDraft): CameraLink | undefined {
  if (camera?.type !== 'file') return camera?.file;
  const { type, aperture, focusDistance, shift, shutter, ...link } = camera;
  return link;
}

/** A camera that stays where this one is, whatever its file and its poses say. */
export const detached = ({ file, poses, ...camera }: Camera): Camera => camera;

/** With the poses that `at` gives for times from the frame's, if the camera moves while its shutter is open. */
export function withPoses({ poses: earlier, ...camera }: Camera, at: (seconds: number) => Camera): Camera {
  const [open, close] = camera.shutter ?? [0, 0];
  if (open === close) return camera;
  const poses = Array.from({ length: MOST_POSES }, (_, i) => {
    const posed = at(open + ((close - open) * i) / (MOST_POSES - 1));
    const { position, target, up } = posed;
    return { position, target, up, ...(posed.type === 'perspective' ? { fov: posed.fov } : { height: posed.height }) };
  });
  return new Set(poses.map((each) => JSON.stringify(each))).size > 1 ? { ...camera, poses } : camera;
}
