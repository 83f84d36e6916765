import * as z from 'zod';
import { stampOf, type Stamp } from '../node/disk-host.ts';

export const stampsSchema = z.array(z.tuple([z.string(), z.number().optional(), z.number().optional()]).readonly());

/** Whether all the files are as they were. */
export const areCurrent = async (stamps: readonly Stamp[]): Promise<boolean> =>
  String(await Promise.all(stamps.map(([path]) => stampOf(path)))) === String(stamps);
