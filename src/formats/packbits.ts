/** Expands the run-length code that TIFF and DICOM share. Returns the count of bytes written to `target`. */
export function expandPackBits(packed: Uint8Array, target: Uint8Array): number {
  let to = 0;
  for (let from = 0; from + 1 < packed.length && to < target.length;) {
    const code = packed[from++];
    if (code > 128) target.fill(packed[from++], to, (to += 257 - code));
    else if (code < 128)
      for (let left = code + 1; left > 0 && from < packed.length; left--) target[to++] = packed[from++];
  }
  return Math.min(to, target.length);
}
