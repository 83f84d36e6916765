import {
  BufferTarget,
  CanvasSource,
  getFirstEncodableVideoCodec,
  Mp4OutputFormat,
  Output,
  QUALITY_VERY_HIGH,
  WebMOutputFormat,
} from 'mediabunny';
import { InputError } from '../../base/errors.ts';
import type { DisplayImage } from '../../base/image.ts';

/** H.264 in MP4 where the browser can encode it, since that plays everywhere; else WebM. */
export async function startVideo(width: number, height: number, fps: number) {
  const codec = await getFirstEncodableVideoCodec(['avc', 'vp9', 'av1', 'vp8'], { width, height });
  const canvas = new OffscreenCanvas(width, height);
  const context = canvas.getContext('2d', { alpha: false });
  if (!codec || !context) throw new InputError(`this browser cannot encode a video of ${width} × ${height} pixels`);
  const format = codec === 'avc' ? new Mp4OutputFormat() : new WebMOutputFormat();
  const output = new Output({ format, target: new BufferTarget() });
  const source = new CanvasSource(canvas, { codec, bitrate: QUALITY_VERY_HIGH });
  output.addVideoTrack(source, { frameRate: fps });
  await output.start();
  let frames = 0;
  return {
    extension: format.fileExtension,
    async add({ pixels }: DisplayImage): Promise<void> {
      // Video has no alpha: what is transparent goes over black.
      const picture = await createImageBitmap(new ImageData(pixels as Uint8ClampedArray<ArrayBuffer>, width, height));
      context.fillRect(0, 0, width, height);
      context.drawImage(picture, 0, 0);
      picture.close();
      await source.add(frames++ / fps, 1 / fps);
    },
    async finish(): Promise<Uint8Array> {
      await output.finalize();
      return new Uint8Array(output.target.buffer ?? []);
    },
    cancel: () => output.cancel(),
  };
}
