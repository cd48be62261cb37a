// AssemblyScript, compiled to WebAssembly by the build. The caller owns all memory.

/**
 * Runs stereo audio through second-order sections in 64 bits, in place. Each pair of numbers is
 * for the left and the right. `matrix` has two pairs, by which the left and the right input are
 * multiplied first. A section has six: b1, b2, a1 and a2, with b0 as 1, and then its two states.
 */
export function filter(
  matrix: usize,
  sections: usize,
  count: i32,
  audio: usize,
  stride: usize,
  frames: i32,
): void {
  const end = sections + (count as usize) * 96;
  const fromLeft = v128.load(matrix);
  const fromRight = v128.load(matrix, 16);
  for (let at = audio, last = audio + ((frames as usize) << 2); at < last; at += 4) {
    let x = f64x2.add(
      f64x2.mul(fromLeft, f64x2.splat(load<f32>(at) as f64)),
      f64x2.mul(fromRight, f64x2.splat(load<f32>(at + stride) as f64)),
    );
    for (let one = sections; one < end; one += 96) {
      const y = f64x2.add(x, v128.load(one, 64));
      const first = f64x2.add(f64x2.mul(x, v128.load(one)), v128.load(one, 80));
      v128.store(one, f64x2.sub(first, f64x2.mul(y, v128.load(one, 32))), 64);
      v128.store(
        one,
        f64x2.sub(f64x2.mul(x, v128.load(one, 16)), f64x2.mul(y, v128.load(one, 48))),
        80,
      );
      x = y;
    }
    store<f32>(at, f64x2.extract_lane(x, 0) as f32);
    store<f32>(at + stride, f64x2.extract_lane(x, 1) as f32);
  }
}
