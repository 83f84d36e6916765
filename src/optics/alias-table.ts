/** Walker's alias method: take a slot at random, keep it with its probability in `keep`, or else take its `alias`. */
export interface AliasTable {
  readonly keep: Float64Array;
  readonly alias: Uint32Array;
}

/** Picks in proportion to the weights, or evenly if all are 0. */
export function aliasTable(weights: Float64Array): AliasTable {
  const count = weights.length;
  let total = 0;
  for (let i = 0; i < count; i++) total += weights[i];
  const [keep, alias] = [new Float64Array(count), new Uint32Array(count)];
  const [short, tall]: number[][] = [[], []];
  for (let i = 0; i < count; i++) {
    keep[i] = total > 0 ? (weights[i] / total) * count : 1;
    alias[i] = i;
    (keep[i] < 1 ? short : tall).push(i);
  }
  for (let next = 0, donor = 0; next < short.length && donor < tall.length; next++) {
    alias[short[next]] = tall[donor];
    keep[tall[donor]] -= 1 - keep[short[next]];
    if (keep[tall[donor]] < 1) short.push(tall[donor++]);
  }
  return { keep, alias };
}
