// AssemblyScript, compiled to WebAssembly by the build. The caller owns all memory.

function weightsAt(at: usize, rowBytes: usize, between: v128): v128 {
  const below = v128.load(at);
  return f32x4.add(below, f32x4.mul(between, f32x4.sub(v128.load(at + rowBytes), below)));
}

function weighed(samples: usize, first: v128, second: v128): v128 {
  return f32x4.add(f32x4.mul(first, v128.load(samples)), f32x4.mul(second, v128.load(samples, 16)));
}

/**
 * Filters a stereo window at `frames` positions. `table` has a row of `taps` coefficients for each
 * of `phases + 1` fractions, and `taps` is a multiple of eight. The right channel of the input and
 * of the output lies a stride after the left.
 */
export function resample(
  table: usize,
  taps: i32,
  phases: i32,
  input: usize,
  inputStride: usize,
  output: usize,
  outputStride: usize,
  frames: i32,
  start: f64,
  step: f64,
): void {
  const rowBytes = (taps as usize) << 2;
  for (let frame = 0; frame < frames; frame++) {
    const position = start + (frame as f64) * step;
    const whole = position as i32;
    const phase = (position - (whole as f64)) * (phases as f64);
    const rowIndex = phase as i32;
    const between = f32x4.splat((phase - (rowIndex as f64)) as f32);
    let row = table + (rowIndex as usize) * rowBytes;
    let samples = input + ((whole as usize) << 2);
    let left = f32x4.splat(0);
    let right = f32x4.splat(0);
    const next = row + rowBytes;
    do {
      const first = weightsAt(row, rowBytes, between);
      const second = weightsAt(row + 16, rowBytes, between);
      left = f32x4.add(left, weighed(samples, first, second));
      right = f32x4.add(right, weighed(samples + inputStride, first, second));
      samples += 32;
      row += 32;
    } while (row < next);
    const target = output + ((frame as usize) << 2);
    const halves = f32x4.add(
      f32x4.shuffle(left, right, 0, 4, 1, 5),
      f32x4.shuffle(left, right, 2, 6, 3, 7),
    );
    const sums = f32x4.add(halves, f32x4.shuffle(halves, halves, 2, 3, 2, 3));
    v128.store32_lane(target, sums, 0);
    v128.store32_lane(target + outputStride, sums, 1);
  }
}
