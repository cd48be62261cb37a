import type { Doubt } from "./verdict";

/** Why a room has no result, and what to do about it. */
export function describeDoubt(name: string, doubt: Doubt): string {
  return {
    unheard: `${name} was not heard. Check that it is on, and that the microphone is within earshot`,
    noisy: `${name} is too faint against the noise. Turn it up, come nearer, or make it quieter around you`,
    clipped: `${name} overloads the microphone, which clips. Turn the microphone or the room down`,
    indirect: `${name} reaches the microphone only round corners, with no clear first arrival. Measure it from where it can be seen`,
    unsteady: `The repeats of ${name} disagree. Keep the microphone still, and try again`,
    "unsteady-level": `The repeats of ${name} disagree in level. Switch off the microphone's gain control and noise suppression`,
  }[doubt];
}
