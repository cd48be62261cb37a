import type { Encoding, Samples } from "../../../native/portaudio/library";

/**
 * Gives a function that turns up to `length` floats into a device's samples. PortAudio's own
 * conversion scales by one less than full scale, which would alter every loud sample.
 */
export function encoderFor(encoding: Encoding, length: number): (floats: Float32Array) => Samples {
  if (encoding === "float32") return (floats) => floats;
  const integers = encoding === "int16" ? new Int16Array(length) : new Int32Array(length);
  const scale = 2 ** (8 * integers.BYTES_PER_ELEMENT - 1);
  return (floats) => {
    for (let index = 0; index < floats.length; index++) {
      integers[index] = Math.max(-scale, Math.min(scale - 1, Math.round(floats[index]! * scale)));
    }
    return integers;
  };
}
