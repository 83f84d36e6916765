// Zip archives, after PKWARE's APPNOTE. Entries are inflated only when they are read.
import { InputError, quote } from '../base/errors.ts';
import { decodeText } from '../base/text.ts';
import { hasMagic, readExactly, sliceFile, viewOf } from './bytes.ts';
import type { InputFile, ReadOptions } from './format.ts';
import { checkInflatable, InflatedFile, restOf } from './inflate.ts';
import { checkLimit, LIMITS } from './limits.ts';

const END_BYTES = 22;
const ENTRY_BYTES = 46;
const LOCAL_BYTES = 30;
const IN_ZIP64 = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];

const damaged = (): InputError => new InputError('the directory of this zip archive is damaged');
const uint64 = (view: DataView, at: number): number => Number(view.getBigUint64(at, true));

async function readDirectory(file: InputFile): Promise<Uint8Array> {
  const tail = await file.read(Math.max(0, file.size - 2 ** 16 - 2 * END_BYTES), file.size);
  let at = tail.length - END_BYTES;
  while (at >= 0 && !(tail[at] === 0x50 && hasMagic(tail, 'PK\x05\x06', at))) at--;
  if (at < 0) throw new InputError('it is cut off: this zip archive has no directory at its end');
  let [length, start] = [viewOf(tail).getUint32(at + 12, true), viewOf(tail).getUint32(at + 16, true)];
  if (at >= 20 && hasMagic(tail, 'PK\x06\x07', at - 20)) {
    const recordStart = uint64(viewOf(tail), at - 12);
    if (recordStart > file.size) throw damaged();
    const record = viewOf(await readExactly(file, recordStart, 56));
    [length, start] = [uint64(record, 40), uint64(record, 48)];
  }
  if (start + length > file.size || length > 4 * LIMITS.headerBytes) throw damaged();
  return readExactly(file, start, length);
}

/** Replaces those of size, packed size and offset that did not fit in 32 bits. */
function widened(numbers: number[], extra: DataView): number[] {
  for (let at = 0; at + 4 <= extra.byteLength; at += 4 + extra.getUint16(at + 2, true)) {
    if (extra.getUint16(at, true) !== 1) continue;
    let next = at - 4;
    return numbers.map((n) => (n === IN_ZIP64 && next + 16 <= extra.byteLength ? uint64(extra, (next += 8)) : n));
  }
  return numbers;
}

export async function openZip(archive: InputFile, options: ReadOptions): Promise<InputFile[]> {
  const file = await restOf(archive, 0);
  const directory = await readDirectory(file);
  const view = viewOf(directory);
  const entries: InputFile[] = [];
  for (let at = 0; at + ENTRY_BYTES <= directory.length;) {
    if (!hasMagic(directory, 'PK\x01\x02', at)) throw damaged();
    const [flags, method, nameBytes, extraBytes, commentBytes] = [8, 10, 28, 30, 32].map((field) =>
      view.getUint16(at + field, true),
    );
    const nameEnd = at + ENTRY_BYTES + nameBytes;
    const name = decodeText(directory.subarray(at + ENTRY_BYTES, nameEnd)).replaceAll('\\', '/');
    const [size, packedSize, offset] = widened(
      [24, 20, 42].map((field) => view.getUint32(at + field, true)),
      viewOf(directory.subarray(nameEnd, nameEnd + extraBytes)),
    );
    at = nameEnd + extraBytes + commentBytes;
    if (name.endsWith('/') || size === 0) continue;
    if (flags & 1) throw new InputError(`${quote(name)} is encrypted; unpack the archive first`);
    if (method !== STORED && method !== DEFLATED)
      throw new InputError(`${quote(name)} is packed by zip method ${method}, not deflate; unpack the archive first`);
    if (offset + LOCAL_BYTES + packedSize > file.size) throw damaged();
    checkInflatable(packedSize, size);

    const local = viewOf(await readExactly(file, offset, LOCAL_BYTES));
    const start = offset + LOCAL_BYTES + local.getUint16(26, true) + local.getUint16(28, true);
    const packed = { ...sliceFile(file, start, packedSize), name: `${archive.name}/${name}` };
    entries.push(method === STORED ? packed : new InflatedFile(packed, 'deflate-raw', size, options));
    checkLimit('files', entries.length);
  }
  return entries;
}
