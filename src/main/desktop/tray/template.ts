const CHANNELS = 4;
/** No icon's background has more of its weakest colour than this. */
const BACKGROUND = 110;

/**
 * macOS colours a template image itself, from its transparency alone. This makes one of the white
 * sign on an icon. Pixels are three colours, premultiplied, and then alpha.
 */
export function templateOf(pixels: Buffer): Buffer {
  const template = Buffer.alloc(pixels.length);
  for (let at = 0; at < pixels.length; at += CHANNELS) {
    const white = Math.min(...pixels.subarray(at, at + CHANNELS));
    template[at + CHANNELS - 1] = Math.max(0, ((white - BACKGROUND) * 255) / (255 - BACKGROUND));
  }
  return template;
}
