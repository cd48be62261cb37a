// AssemblyScript, compiled to WebAssembly by the build. The caller owns all memory.

/**
 * Two sections at once, with their states in registers. One alone would leave the processor waiting
 * for each result.
 */
function filterTwice(first: usize, second: usize, from: usize, to: usize): void {
  let p1 = v128.load(first, 64);
  let p2 = v128.load(first, 80);
  let q1 = v128.load(second, 64);
  let q2 = v128.load(second, 80);
  for (let at = from; at < to; at += 16) {
    const x = v128.load(at);
    const y = f64x2.add(x, p1);
    v128.store(at, f64x2.add(y, q1));
    const p = f64x2.add(f64x2.mul(x, v128.load(first)), p2);
    p2 = f64x2.sub(f64x2.mul(x, v128.load(first, 16)), f64x2.mul(p1, v128.load(first, 48)));
    p1 = f64x2.sub(p, f64x2.mul(p1, v128.load(first, 32)));
    const q = f64x2.add(f64x2.mul(y, v128.load(second)), q2);
    q2 = f64x2.sub(f64x2.mul(y, v128.load(second, 16)), f64x2.mul(q1, v128.load(second, 48)));
    q1 = f64x2.sub(q, f64x2.mul(q1, v128.load(second, 32)));
  }
  v128.store(first, p1, 64);
  v128.store(first, p2, 80);
  v128.store(second, q1, 64);
  v128.store(second, q2, 80);
}

/**
 * Runs stereo audio through an even number of second-order sections in 64 bits, in place, and gives
 * the result's peak. Each pair of numbers is for the left and the right. `matrix` has two pairs, by
 * which the left and the right input are multiplied first. A section has six: b1 − a1, b2 − a2, a1
 * and a2, with b0 as 1, and then its two states. `work` has room for a pair for each frame.
 */
export function filter(
  matrix: usize,
  sections: usize,
  count: i32,
  audio: usize,
  stride: usize,
  frames: i32,
  work: usize,
): f64 {
  const workEnd = work + ((frames as usize) << 4);
  const fromLeft = v128.load(matrix);
  const fromRight = v128.load(matrix, 16);
  for (let at = audio, pair = work; pair < workEnd; at += 4, pair += 16) {
    const left = f64x2.mul(fromLeft, f64x2.splat(load<f32>(at) as f64));
    const right = f64x2.mul(fromRight, f64x2.splat(load<f32>(at + stride) as f64));
    v128.store(pair, f64x2.add(left, right));
  }
  for (let one = sections, end = sections + (count as usize) * 96; one < end; one += 192) {
    filterTwice(one, one + 96, work, workEnd);
  }
  let peak = f64x2.splat(0);
  for (let at = audio, pair = work; pair < workEnd; at += 4, pair += 16) {
    const both = v128.load(pair);
    const narrow = f32x4.demote_f64x2_zero(both);
    peak = f64x2.pmax(peak, f64x2.abs(both));
    v128.store32_lane(at, narrow, 0);
    v128.store32_lane(at + stride, narrow, 1);
  }
  return max(f64x2.extract_lane(peak, 0), f64x2.extract_lane(peak, 1));
}
