// Parses files and generates volumes away from the page's thread, one request at a time.
import { fileFromBlob, type InputFile } from '../../formats/format.ts';
import { limitBytesTo } from '../../formats/limits.ts';
import { buffersIn, packFault, type FromWorker, type WorkerRequest, type ToWorker } from './messages.ts';
import type { NamedBlob } from './file-set.ts';

const send = (message: FromWorker, transfer: Transferable[] = []) => self.postMessage(message, { transfer });

const awaited = new Map<number, (file?: NamedBlob) => void>();
let nextRequestId = 0;

async function companion(path: string, exact?: boolean): Promise<InputFile | undefined> {
  const id = nextRequestId++;
  send({ kind: 'companion', id, path, exact });
  const file = await new Promise<NamedBlob | undefined>((resolve) => awaited.set(id, resolve));
  awaited.delete(id);
  return file && fileFromBlob(file);
}

async function handleRequest(request: WorkerRequest): Promise<unknown> {
  if (request.kind === 'generate')
    return (await import('../../volume/built-in/index.ts')).generateVolume(request.source);
  if (request.kind === 'chunk')
    return (await import('../../formats/zarr/array.ts')).decodeChunk(request.array, request.name, request.bytes);
  if (request.kind === 'image')
    return (await import('../../formats/images/read-image.ts')).readImage(fileFromBlob(request.file));
  if (request.kind === 'mesh')
    return (await import('../../formats/gltf/read-mesh.ts')).readMesh(fileFromBlob(request.file), companion);
  if (request.kind === 'camera') {
    const { readCamera } = await import('../../formats/gltf/read-camera.ts');
    return readCamera(fileFromBlob(request.file), companion, request.name);
  }
  let reported = 0;
  const onProgress = (fraction: number) => {
    if (Math.abs(fraction - reported) >= 0.01) send({ kind: 'progress', fraction: (reported = fraction) });
  };
  const { readVolume } = await import('../../formats/registry.ts');
  return readVolume(request.files.map(fileFromBlob), { ...request.source, companion, onProgress });
}

self.onmessage = async ({ data }: MessageEvent<ToWorker>) => {
  if (data.kind === 'companion') return awaited.get(data.id)?.(data.file);
  limitBytesTo(data.mostBytes);
  try {
    const result = await handleRequest(data);
    send({ kind: 'done', result }, [...buffersIn(result)]);
  } catch (fault) {
    send({ kind: 'failed', fault: packFault(fault) });
  }
};
