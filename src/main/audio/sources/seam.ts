// Where a stream changes its sample rate, the two sides do not meet on a frame. So the old side is
// continued from the new one's samples, and the two are faded across.

import type { Run, Stereo } from "./run";

const FADE = { afterUs: 200, forUs: 2000 };
const NODES = 8;

interface Node {
  us: number;
  value: number;
}

/** By the polynomial through the nearest nodes, which need not be evenly spaced. */
function valueAt(nodes: Node[], us: number): number {
  const after = nodes.findIndex((node) => node.us > us);
  const near = nodes.slice(Math.max(0, after - NODES / 2), after + NODES / 2);
  let sum = 0;
  for (const node of near) {
    let term = node.value;
    for (const other of near) if (other !== node) term *= (us - other.us) / (node.us - other.us);
    sum += term;
  }
  return sum;
}

/** The share of the new side, this long after its start. */
function shareAt(us: number): number {
  const done = Math.max(0, Math.min(1, (us - FADE.afterUs) / FADE.forUs));
  return Math.sin((done * Math.PI) / 2) ** 2;
}

/**
 * Fades `old` out under audio that begins at `sourceUs`, and gives a copy of that audio that fades in.
 * Null if there is too little of either.
 */
export function joinSeam(
  old: Run,
  sourceUs: number,
  sampleRate: number,
  audio: Stereo,
): Stereo | null {
  const [oldStepUs, stepUs] = [1e6 / old.sampleRate, 1e6 / sampleRate];
  const oldEndUs = old.endUs - sourceUs;
  const spanUs = FADE.afterUs + FADE.forUs;
  const neededFrames = Math.ceil((spanUs + oldStepUs) / stepUs) + NODES;
  const tail = old.pieceAt(old.endFrame - 1);
  if (!tail || tail.left.length < NODES || audio.left.length < neededFrames) return null;

  const leadOutOf = (side: keyof Stereo): Float32Array => {
    const before = Array.from(tail[side].subarray(-NODES), (value, index) => ({
      us: oldEndUs - (NODES - index) * oldStepUs,
      value,
    }));
    const after = Array.from(audio[side].subarray(0, neededFrames), (value, index) => ({
      us: index * stepUs,
      value,
    }));
    // Nodes that nearly coincide would make the polynomial swing.
    const nodes = [...before, ...after.filter(({ us }) => us > oldEndUs - oldStepUs / 2)];
    return Float32Array.from({ length: Math.ceil((spanUs - oldEndUs) / oldStepUs) }, (_, index) => {
      const us = oldEndUs + index * oldStepUs;
      return valueAt(nodes, us) * (1 - shareAt(us));
    });
  };
  old.append(old.endUs, { left: leadOutOf("left"), right: leadOutOf("right") });
  const fadedIn = (samples: Float32Array): Float32Array =>
    samples.map((sample, index) => sample * shareAt(index * stepUs));
  return { left: fadedIn(audio.left), right: fadedIn(audio.right) };
}
