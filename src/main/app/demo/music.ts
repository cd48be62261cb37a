// Eight bars of plucked chords over a bass line, made to loop.

const BEAT_SECONDS = 0.5;
const NOTE_SECONDS = 1.5;

/** MIDI notes: the bass, then what is plucked above it. Each chord lasts two bars. */
const CHORDS = [
  [45, 57, 64, 69, 72],
  [41, 57, 60, 65, 69],
  [48, 55, 64, 67, 72],
  [43, 55, 62, 67, 71],
];
const PATTERN = [1, 2, 3, 4, 3, 2, 4, 2];

function pluck(note: number, sampleRate: number): Float32Array {
  const step = (2 * Math.PI * 440 * 2 ** ((note - 69) / 12)) / sampleRate;
  return Float32Array.from({ length: NOTE_SECONDS * sampleRate }, (_, frame) => {
    const seconds = frame / sampleRate;
    const envelope = Math.min(1, seconds / 0.005) * (1 - seconds / NOTE_SECONDS) ** 4;
    return envelope * (Math.sin(step * frame) + 0.4 * envelope * Math.sin(2 * step * frame));
  });
}

/** Interleaved stereo. */
export function composeLoop(sampleRate: number): Float32Array {
  const stepFrames = Math.round((BEAT_SECONDS / 2) * sampleRate);
  const stepsPerChord = 2 * PATTERN.length;
  const loop = new Float32Array(2 * CHORDS.length * stepsPerChord * stepFrames);
  const sounds = new Map<number, Float32Array>();
  const play = (note: number, step: number, left: number, right: number): void => {
    const sound = sounds.get(note) ?? pluck(note, sampleRate);
    sounds.set(note, sound);
    for (let frame = 0; frame < sound.length; frame++) {
      const index = (2 * (step * stepFrames + frame)) % loop.length;
      loop[index]! += left * sound[frame]!;
      loop[index + 1]! += right * sound[frame]!;
    }
  };
  CHORDS.forEach((chord, number) => {
    for (let beat = 0; beat < stepsPerChord; beat++) {
      const step = number * stepsPerChord + beat;
      const voice = PATTERN[beat % PATTERN.length]!;
      const pan = voice / chord.length;
      play(chord[voice]!, step, 0.25 * (1 - pan), 0.25 * pan);
      if (beat % 4 === 0) play(chord[0]!, step, 0.2, 0.2);
    }
  });
  return loop;
}
