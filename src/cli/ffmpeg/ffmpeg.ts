import type { Runner } from '../../media/formats/ffmpeg/runner.ts';

/** A run that is fed its frames. */
export interface Encoding {
  /** Resolves once there is room for more. The bytes may then be reused. */
  feed(bytes: Uint8Array): Promise<void>;
  /** Rejects with FFmpeg's last words if it failed. */
  finish(): Promise<void>;
}

/** FFmpeg, as the system's or as the WebAssembly build, on one input. */
export interface Ffmpeg extends Runner {
  hasEncoder(name: string): boolean;
  /** `args` gets the names of the stream that is fed, and of the file. */
  encode(file: string, args: (feed: string, file: string) => string[]): Encoding;
}

export const encoderFailure = (lastLine: string): Error =>
  new Error(
    `the encoder failed (${lastLine.trim() || 'it gave no reason'}). Check the room on the disk, or choose another format.`,
  );
