// Lists of frames as people write them: "1-120", "7", "1-99x2", "1,5,20-24".
import { InputError, quote } from '../base/errors.ts';
import { MAX_FRAME } from '../scene/animation.ts';
import { framesOf } from '../scene/frames.ts';

const MAX_RUNS_SHOWN = 12;

export function parseFrames(text: string): number[] {
  const frames = text.split(',').flatMap((item) => {
    const [, first, last = first, stride = '1'] =
      /^\s*(\d+)(?:\s*(?:-|–|\.\.)\s*(\d+)(?:[x:](\d+))?)?\s*$/.exec(item) ?? [];
    const [start, end, step] = [first, last, stride].map(Number);
    if (start <= end && end <= MAX_FRAME && step > 0) return framesOf({ start, end, step });
    throw new InputError(
      `--frames is ${quote(text)}, but must look like 1-120, 1-99x2 or 1,5,9, from 0 to ${MAX_FRAME}`,
    );
  });
  return [...new Set(frames)].sort((a, b) => a - b);
}

function formatNumbers(numbers: readonly number[]): string {
  const runs: number[][] = [];
  for (const number of numbers)
    if (runs.at(-1)?.[1] === number - 1) runs[runs.length - 1][1] = number;
    else runs.push([number, number]);
  const shown = runs.slice(0, MAX_RUNS_SHOWN).map(([first, last]) => (first === last ? first : `${first}-${last}`));
  return [...shown, ...(runs.length > shown.length ? ['…'] : [])].join(', ');
}

/** "frame 3 is", "frames 3-5, 9 are". */
export const listWithVerb = (noun: string, numbers: readonly number[]): string =>
  numbers.length === 1 ? `${noun} ${numbers[0]} is` : `${noun}s ${formatNumbers(numbers)} are`;
