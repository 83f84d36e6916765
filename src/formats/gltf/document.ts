// Opens a .gltf or a .glb. Its buffers are read only where they are asked for, so a camera costs no mesh.
import { InputError, quote } from '../../base/errors.ts';
import { decodeText } from '../../base/text.ts';
import { cutOff, hasMagic, readExactly, sliceFile, viewOf } from '../bytes.ts';
import { fileFromBytes, MissingFileError, type InputFile, type ReadOptions } from '../format.ts';
import { checkLimit } from '../limits.ts';
import { bytesOfUri } from './data-uri.ts';
import { checkedGltf, itemOf, type Gltf } from './schema.ts';

export type Companion = ReadOptions['companion'];

/** The file's header, and that of its first chunk. */
const GLB_HEAD_BYTES = 20;
const CHUNK_HEAD_BYTES = 8;
/** A string can hold little more. */
const MOST_JSON_BYTES = 2 ** 28;

async function readJson(file: InputFile): Promise<Gltf> {
  if (file.size > MOST_JSON_BYTES) throw new InputError('its JSON is larger than 256 MiB; export it as a .glb');
  checkLimit('bytes', file.size);
  const text = decodeText(await file.read());
  let json: { asset?: { version?: unknown } };
  try {
    json = JSON.parse(text);
  } catch (cause) {
    throw new InputError('its JSON is damaged or cut off', { cause });
  }
  const version = json?.asset?.version;
  if (version === undefined) throw new InputError('it is JSON, but not glTF: it has no asset.version');
  if (!/^2\b/.test(String(version)))
    throw new InputError(`it is glTF ${quote(String(version), 20)}, and only 2 is read`);
  return checkedGltf(json);
}

async function splitContainer(file: InputFile): Promise<{ json: InputFile; binary?: InputFile }> {
  const head = await file.read(0, 256);
  if (!hasMagic(head, 'glTF')) {
    if (head.length === 0) throw new InputError('it is empty');
    if (hasMagic(head, 'version https://git-lfs')) throw new InputError('it is a Git LFS pointer; run "git lfs pull"');
    if (!/^\s*(\{|$)/.test(decodeText(head))) throw new InputError('it is not glTF; export it as a .glb or a .gltf');
    return { json: file };
  }
  if (head.length < GLB_HEAD_BYTES) throw cutOff(GLB_HEAD_BYTES, head.length);
  const [version, length, jsonBytes] = [4, 8, 12].map((at) => viewOf(head).getUint32(at, true));
  if (version !== 2) throw new InputError(`it is glTF ${version}, and only 2 is read`);
  if (length > file.size) throw cutOff(length, file.size);
  const next = GLB_HEAD_BYTES + jsonBytes;
  if (!hasMagic(head, 'JSON', 16) || next > length) throw new InputError('its header is damaged');
  const chunk = await file.read(next, next + CHUNK_HEAD_BYTES);
  return {
    json: sliceFile(file, GLB_HEAD_BYTES, jsonBytes),
    binary: hasMagic(chunk, 'BIN\0', 4)
      ? sliceFile(file, next + CHUNK_HEAD_BYTES, viewOf(chunk).getUint32(0, true))
      : undefined,
  };
}

/** Some writers leave a percent sign as it is. */
function pathIn(uri: string): string {
  try {
    return decodeURIComponent(uri);
  } catch {
    return uri;
  }
}

export class GltfDocument {
  private readonly buffers = new Map<number, InputFile>();

  private constructor(
    readonly json: Gltf,
    private readonly binary: InputFile | undefined,
    private readonly companion: Companion,
  ) {}

  /** Other files are reached through `companion` alone. */
  static async open(file: InputFile, companion: Companion): Promise<GltfDocument> {
    const { json, binary } = await splitContainer(file);
    return new GltfDocument(await readJson(json), binary, companion);
  }

  async resource(uri: string): Promise<InputFile> {
    if (/^data:/i.test(uri)) return fileFromBytes('embedded data', bytesOfUri(uri));
    const path = pathIn(uri).replaceAll('\\', '/');
    if (/^([a-z][a-z\d+.-]+:|\/\/)/i.test(path))
      throw new InputError(`it names the address ${quote(path)}, and only files that come with it are read`);
    const file = await this.companion?.(path);
    if (!file) throw new MissingFileError(path);
    return file;
  }

  async view(index: number): Promise<InputFile> {
    const { buffer, byteOffset, byteLength } = itemOf(this.json, 'bufferViews', index);
    const file = await this.buffer(buffer);
    if (byteOffset + byteLength > file.size)
      throw new InputError(`its bufferViews[${index}] reaches past the end of its buffer`);
    return sliceFile(file, byteOffset, byteLength);
  }

  /** Part of a buffer view, which `owner` names. */
  async bytes(owner: string, view: number, offset: number, length: number): Promise<Uint8Array> {
    const file = await this.view(view);
    if (offset + length > file.size) throw new InputError(`its ${owner} reaches past the end of its buffer view`);
    checkLimit('bytes', length);
    return readExactly(file, offset, length);
  }

  private async buffer(index: number): Promise<InputFile> {
    const { uri, byteLength } = itemOf(this.json, 'buffers', index);
    const file = this.buffers.get(index) ?? (uri !== undefined ? await this.resource(uri) : index === 0 && this.binary);
    if (!file) throw new InputError(`its buffers[${index}] has no data`);
    if (file.size < byteLength) throw cutOff(byteLength, file.size, `bytes of buffers[${index}]`);
    this.buffers.set(index, file);
    return file;
  }
}
