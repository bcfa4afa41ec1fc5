import {
  BufferTarget,
  getFirstEncodableVideoCodec,
  Mp4OutputFormat,
  Output,
  QUALITY_HIGH,
  VideoSample,
  VideoSampleSource,
  WebMOutputFormat,
} from "mediabunny";
import { InputError, MorphigaError } from "../../host/index.ts";
import type { MorphigaView } from "../element.ts";

const FRAME_RATE = 30;
const LONGEST_SECONDS = 600;

export interface VideoOptions {
  width: number;
  height: number;
  background: readonly [number, number, number];
  /** Of the video. */
  seconds: number;
  /** The simulated time that it covers, from now on. */
  span: number;
  /** Ends the video early, with the frames so far. */
  signal: AbortSignal;
  onProgress(fraction: number): void;
}

/** Frames are evenly spaced in simulated time, however fast the device is. */
export async function recordVideo(
  view: MorphigaView,
  options: VideoOptions,
): Promise<{ bytes: ArrayBuffer; extension: string; type: string }> {
  const { seconds, span, background, signal } = options;
  if (!(seconds > 0 && seconds <= LONGEST_SECONDS && span > 0 && span < Infinity)) {
    throw new InputError(`a video must cover a positive time, and last up to ${LONGEST_SECONDS} seconds`);
  }
  // Encoders need even sides.
  const [width, height] = [options.width, options.height].map((side) => 2 * Math.round(side / 2));
  const codec = await getFirstEncodableVideoCodec(["avc", "vp9", "av1", "vp8"], { width, height });
  if (!codec) throw new MorphigaError(`this browser cannot encode a video of ${width} × ${height}; try a smaller size`);
  const format = codec === "avc" ? new Mp4OutputFormat() : new WebMOutputFormat();
  const output = new Output({ format, target: new BufferTarget() });
  const source = new VideoSampleSource({ codec, bitrate: QUALITY_HIGH });
  output.addVideoTrack(source, { frameRate: FRAME_RATE });
  view.pause();
  await view.step(0);
  const [start, frames] = [view.time, Math.max(2, Math.round(seconds * FRAME_RATE))];
  try {
    await output.start();
    for (let frame = 0; frame < frames && (frame === 0 || !signal.aborted); frame++) {
      if (frame > 0) await view.advanceTo(start + (span * frame) / (frames - 1));
      const { data } = await view.picture(width, height, background);
      const timing = { timestamp: frame / FRAME_RATE, duration: 1 / FRAME_RATE };
      const sample = new VideoSample(data, { format: "RGBX", codedWidth: width, codedHeight: height, ...timing });
      await source.add(sample).finally(() => sample.close());
      options.onProgress((frame + 1) / frames);
    }
    await output.finalize();
  } catch (error) {
    await output.cancel();
    throw error;
  }
  return { bytes: output.target.buffer!, extension: format.fileExtension.slice(1), type: format.mimeType };
}
