import { InputError } from '../../base/errors.ts';
import { parseNumber } from '../text-header.ts';
import type { CurveNode } from './curves.ts';

/** A transfer function from another program. Every curve is piecewise linear, in order of value. */
export interface ImportedPreset {
  readonly name: string;
  /** Whether values are in the data's own units. If not, the preset is meant to be stretched over the data's range. */
  readonly absolute: boolean;
  /** Rows of value, r, g, b, in linear Rec. 709. */
  readonly color: [number, number, number, number][];
  readonly opacity?: [number, number][];
  /** Rows of gradient magnitude and a factor on opacity. Absent where the factor is always 1. */
  readonly gradientOpacity?: [number, number][];
  readonly unitDistance?: number;
  readonly shading?: Shading;
  /** What was assumed in reading it. */
  readonly note?: string;
}

export interface Shading {
  readonly enabled: boolean;
  readonly ambient: number;
  readonly diffuse: number;
  readonly specular: number;
  readonly specularPower: number;
}

/** A parsed JSON object's field, whatever its letter case. */
export function fieldOf(object: unknown, name: string): unknown {
  if (typeof object !== 'object' || object === null) return undefined;
  return Object.entries(object).find(([key]) => key.trim().toLowerCase() === name.toLowerCase())?.[1];
}

export function checkedNumbers(what: string, list: unknown): number[] {
  const toNumber = (item: unknown): unknown => (typeof item === 'string' ? parseNumber(item) : item);
  const numbers = Array.isArray(list) ? list.map(toNumber) : [undefined];
  if (numbers.every((item): item is number => typeof item === 'number' && Math.abs(item) < 1e38)) return numbers;
  throw new InputError(`${what} must be a list of finite numbers`);
}

/** Cuts a flat list into nodes: a value, `width` numbers that it maps to, and then its shape if `shaped`. */
export function nodesOf(what: string, list: unknown, width: number, shaped = false): CurveNode[] {
  const numbers = checkedNumbers(what, list);
  const stride = 1 + width + (shaped ? 2 : 0);
  if (numbers.length % stride !== 0)
    throw new InputError(`${what} has ${numbers.length} numbers, which do not make points of ${stride}`);
  return Array.from({ length: numbers.length / stride }, (_, i) => {
    const [x, ...rest] = numbers.slice(i * stride, (i + 1) * stride);
    return { x, y: rest.slice(0, width), midpoint: rest[width] ?? 0.5, sharpness: rest[width + 1] ?? 0 };
  });
}
