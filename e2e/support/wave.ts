import type { Signal } from "./sound-server-playback";

/** A WAV file of 16 bits, with the left signal in every channel but the second. */
export function waveOf(
  { seconds, rate, sampleAt, rightAt = sampleAt }: Signal,
  channels = 2,
): Buffer {
  const frames = Math.round(seconds * rate);
  const file = Buffer.alloc(44 + 2 * channels * frames);
  file.write("RIFF");
  file.writeUInt32LE(file.length - 8, 4);
  file.write("WAVEfmt ", 8);
  file.writeUInt32LE(16, 16);
  file.writeUInt16LE(1, 20);
  file.writeUInt16LE(channels, 22);
  file.writeUInt32LE(rate, 24);
  file.writeUInt32LE(2 * channels * rate, 28);
  file.writeUInt16LE(2 * channels, 32);
  file.writeUInt16LE(16, 34);
  file.write("data", 36);
  file.writeUInt32LE(file.length - 44, 40);
  for (let index = 0; index < channels * frames; index++) {
    const sample = (index % channels === 1 ? rightAt : sampleAt)(Math.floor(index / channels));
    file.writeInt16LE(Math.round(32_767 * sample), 44 + 2 * index);
  }
  return file;
}
