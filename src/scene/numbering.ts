// File names with a place for a frame number: smoke_####.vdb, smoke_%04d.vdb, smoke_%d.vdb.

/** A lone # counts only before the extension, and %d only at a word's end: "scan#2" and "50%done" are names. */
const PLACE = /#{2,}|#(?=\.[^/\\]*$)|%(?:0(\d))?d(?![a-z])/g;

export const isNumbered = (path: string): boolean => path.search(PLACE) >= 0;

export const withNumber = (pattern: string, frame: number): string =>
  pattern.replace(PLACE, (place, digits = '1') =>
    String(frame).padStart(place.startsWith('#') ? place.length : Number(digits), '0'),
  );

/** In order, the frames for which `names` holds the pattern's file. */
export function framesAmong(pattern: string, names: readonly string[]): number[] {
  const at = pattern.search(PLACE);
  const frames = names.flatMap((name) => {
    const [digits] = /^\d{0,9}/.exec(name.slice(at)) ?? [''];
    // The text after the place may begin with digits too.
    const readings = Array.from(digits, (_, length) => Number(digits.slice(0, length + 1)));
    return readings.find((frame) => withNumber(pattern, frame) === name) ?? [];
  });
  return frames.sort((a, b) => a - b);
}

/** The pattern that fits every one of several names, if they differ in one number alone. */
export function patternOf(names: readonly string[]): string | undefined {
  if (names.length < 2) return undefined;
  const [first] = names.toSorted((a, b) => a.length - b.length);
  return [...first.matchAll(/\d{1,9}/g)]
    .map(({ 0: digits, index }) => {
      const place = digits.length > 1 ? '#'.repeat(digits.length) : '%d';
      return first.slice(0, index) + place + first.slice(index + digits.length);
    })
    .find((pattern) => isNumbered(pattern) && framesAmong(pattern, names).length === names.length);
}
