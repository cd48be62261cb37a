// AssemblyScript, compiled to WebAssembly by the build. The caller owns all memory.

function total(lanes: v128): f32 {
  return (
    f32x4.extract_lane(lanes, 0) +
    f32x4.extract_lane(lanes, 1) +
    (f32x4.extract_lane(lanes, 2) + f32x4.extract_lane(lanes, 3))
  );
}

/**
 * Filters a stereo window at `frames` positions. `table` has a row of `taps` coefficients for each
 * of `phases + 1` fractions, and `taps` is a multiple of four. The right channel of the input and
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
    const row = table + (rowIndex as usize) * rowBytes;
    const samples = input + ((whole as usize) << 2);
    let left = f32x4.splat(0);
    let right = f32x4.splat(0);
    for (let offset: usize = 0; offset < rowBytes; offset += 16) {
      const below = v128.load(row + offset);
      const above = v128.load(row + rowBytes + offset);
      const weights = f32x4.add(below, f32x4.mul(between, f32x4.sub(above, below)));
      left = f32x4.add(left, f32x4.mul(weights, v128.load(samples + offset)));
      right = f32x4.add(right, f32x4.mul(weights, v128.load(samples + inputStride + offset)));
    }
    const target = output + ((frame as usize) << 2);
    store<f32>(target, total(left));
    store<f32>(target + outputStride, total(right));
  }
}
