/**
 * A few sets of names in which every two that can meet do meet, and each is somewhere without any other that it does
 * not need. It is the greedy construction of a covering array, and depends on `seed` alone.
 */
export function coveringSets(names, { closure, isAllowed, seed }) {
  const pairsOf = (set) => set.flatMap((a) => names.map((b) => `${a} ${set.includes(b) ? 'with' : 'without'} ${b}`));
  const possible = names.flatMap((a) => names.map((b) => [a, b]).filter(isAllowed)).map(closure);
  const uncovered = new Set(possible.flatMap(pairsOf));
  const gain = (set) => pairsOf(set).filter((pair) => uncovered.has(pair)).length;
  let state = seed;
  const random = () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;

  const sets = [];
  while (uncovered.size > 0) {
    let best = possible.find((set) => gain(set) > 0);
    let bestGain = gain(best);
    for (let step = 0; step < 6 * names.length; step++) {
      const name = names[Math.floor(random() * names.length)];
      const next = best.includes(name)
        ? best.filter((each) => !closure([each]).includes(name))
        : closure([...best, name]);
      const nextGain = isAllowed(next) ? gain(next) : 0;
      if (nextGain > bestGain) [best, bestGain] = [next, nextGain];
    }
    for (const pair of pairsOf(best)) uncovered.delete(pair);
    sets.push(best);
  }
  return sets;
}
