// The library never returns from a global heap that has an object of no length, so each heap is checked as it is read.
import { damaged } from '../byte-reader.ts';
import { hasMagic, viewOf } from '../bytes.ts';

/** Of the collection and of each object, with a length at byte 8 (section III.E of the file format's specification). */
const HEADER_BYTES = 16;

/** Does nothing unless `start` is the beginning of a heap; `read` gives that many bytes from there. */
export function checkGlobalHeap(start: Uint8Array, read: (length: number) => Uint8Array): void {
  if (start.length < HEADER_BYTES || !hasMagic(start, 'GCOL\x01')) return;
  const heap = viewOf(read(viewOf(start).getUint32(8, true)));
  for (let at = HEADER_BYTES; at + HEADER_BYTES <= heap.byteLength;) {
    const [isFreeSpace, length] = [heap.getUint16(at, true) === 0, heap.getUint32(at + 8, true)];
    const taken = isFreeSpace ? length : HEADER_BYTES + 8 * Math.ceil(length / 8);
    if (taken === 0 || at + taken > heap.byteLength) throw damaged('an object does not fit in its global heap');
    at += taken;
  }
}
