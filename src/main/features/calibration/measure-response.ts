// The course of a measurement of one room's frequency response.

import type { RoomCorrection } from "../../../shared/calibration";
import { UserError } from "../../base/errors";
import { describeDoubt } from "./doubts";
import { correctionOf } from "./fit";
import type { Session } from "./session";
import {
  agree,
  averageOf,
  GRID_HZ,
  SpectrumFinder,
  SWEEP_TAKE_MS,
  type Spectrum,
} from "./spectrum";
import type { Doubt } from "./verdict";

/** Two sweeps have to agree. The third is for when one has gone wrong. */
const MOST_SWEEPS = 3;

async function measureSpot(
  session: Session,
  finder: SpectrumFinder,
  show: (share: number) => void,
): Promise<Spectrum | Doubt> {
  const member = session.members[0]!;
  const heard: Spectrum[] = [];
  let doubt: Doubt = "unsteady";
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    show(Math.min(0.9, sweep / 2));
    const leftMs = sweep === 0 ? await session.wake([member]) : session.soonestMs;
    session.play(member, "sweep", leftMs);
    const spectrum = finder.find(await session.hear(leftMs, SWEEP_TAKE_MS));
    if (typeof spectrum === "string") {
      if (spectrum === doubt) break;
      doubt = spectrum;
      continue;
    }
    const twin = heard.find((other) => agree(other, spectrum));
    if (twin) return averageOf([twin, spectrum]);
    heard.push(spectrum);
  }
  return doubt;
}

/** `microphoneDb` is how much too loud the microphone hears a frequency. */
export async function measureResponse(
  session: Session,
  spots: number,
  microphoneDb: (hz: number) => number,
): Promise<RoomCorrection> {
  const member = session.members[0]!;
  const finder = new SpectrumFinder();
  const spectra: Spectrum[] = [];
  for (let spot = 0; spot < spots; spot++) {
    if (spot > 0)
      await session.waitForUser(
        `Move the microphone to spot ${spot + 1} of ${spots}, about half a metre on`,
      );
    const spectrum = await measureSpot(session, finder, (share) =>
      session.show(`Listening to ${member.name}`, (spot + share) / spots),
    );
    const obstacle = session.obstacles.get(member);
    if (obstacle) throw new UserError(obstacle);
    if (typeof spectrum === "string") throw new UserError(describeDoubt(member.name, spectrum));
    spectra.push(spectrum);
  }
  const { db, isClear } = averageOf(spectra);
  const correction = correctionOf({
    db: db.map((one, at) => one - microphoneDb(GRID_HZ[at]!)),
    isClear,
  });
  return { room: member.name, id: member.id, ...correction };
}
