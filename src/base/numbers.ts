export const radians = (degrees: number): number => (degrees * Math.PI) / 180;

export const clamp = (value: number, min: number, max: number): number => Math.min(max, Math.max(min, value));

export const greatestDivisor = (a: number, b: number): number => (b === 0 ? a : greatestDivisor(b, a % b));
