import { distance } from 'fastest-levenshtein';
import { quote } from './errors.ts';

/** A clause that offers the closest of `known`, or nothing if none is close. */
export function suggestion(given: string, known: readonly string[]): string {
  const typed = given.slice(0, 100).toLowerCase();
  const [closest] = known
    .map((word) => ({ word, edits: distance(typed, word.toLowerCase()) }))
    .filter(({ word, edits }) => edits < Math.min(typed.length, 2 + word.length / 4) || word.toLowerCase() === typed)
    .sort((a, b) => a.edits - b.edits);
  return closest ? `; did you mean ${quote(closest.word)}?` : '';
}
