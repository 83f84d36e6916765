const [CLEAR, END, FIRST_FREE, MOST_CODES] = [256, 257, 258, 4096];

// Every string in the table has been written before, so an entry is only a place in the output and a length.
const starts = new Uint32Array(MOST_CODES);
const lengths = new Uint32Array(MOST_CODES);

/** Expands TIFF's LZW. Returns the count of bytes written to `target`. */
export function expandLzw(packed: Uint8Array, target: Uint8Array): number {
  let [from, to, held, bits] = [0, 0, 0, 0];
  let [width, free, previousLength] = [9, FIRST_FREE, 0];
  while (to < target.length) {
    for (; bits < width && from < packed.length; bits += 8) held = (held << 8) | packed[from++];
    if (bits < width) break;
    const code = (held >> (bits -= width)) & ((1 << width) - 1);
    if (code === END) break;
    if (code === CLEAR) {
      [width, free, previousLength] = [9, FIRST_FREE, 0];
      continue;
    }
    if (previousLength > 0 && free < MOST_CODES) {
      starts[free] = to - previousLength;
      lengths[free++] = previousLength + 1;
      // TIFF widens its codes one entry early.
      if (free === (1 << width) - 1 && width < 12) width++;
    }
    if (code >= free) break;
    previousLength = code < CLEAR ? 1 : lengths[code];
    if (code < CLEAR) target[to++] = code;
    else for (let at = starts[code], end = to + previousLength; to < end;) target[to++] = target[at++];
  }
  return Math.min(to, target.length);
}
