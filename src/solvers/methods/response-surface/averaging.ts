import { bestSmoothed, confirm, LEAST_REPEATS } from "../../../core/noise/recommend";
import { converged, type Ending, type Search, stalled } from "../../../core/search";
import type { SolverContext } from "../../../core/solver";
import type { Vector } from "../../../linalg/vector";
import { ResponseSurface, SIGNIFICANT } from "./surface";

/** A round adds this share to the points in the region. */
const GROWTH = 0.2;
/** The centre is confirmed whenever the evaluations have grown by a share, with a smaller share. */
const CONFIRMATION_PERIOD = 0.4;
const CONFIRMATION_SHARE = 0.06;
/** The search ends once chance is expected to cost less than this share of the noise per variable. */
const FINAL_REGRET = 0.001;
const FINAL_REPEATS = 32;
/** That must hold for this many rounds in a row. */
const SETTLED_ROUNDS = 2;
const MOST_UNFITTED_ROUNDS = 10;

/** Minimizes the mean of a function with random noise. docs/noise.md describes it. */
export function* minimizeMean(context: SolverContext<unknown>, widths: Vector): Search<Ending> {
  const { task, archive } = context;
  const start = bestSmoothed(archive, task)?.point ?? archive.best!;
  const surface = new ResponseSurface(context, start, widths);
  const { region } = surface;
  const leastGain = SIGNIFICANT * region.axes.length * FINAL_REGRET;
  let [count, confirmedAt, settled, unfitted] = [0, 0, 0, 0];
  for (let rounds = 0; settled < SETTLED_ROUNDS; rounds++) {
    const round = yield* surface.round(GROWTH * count);
    if (!round) {
      if (++unfitted > MOST_UNFITTED_ROUNDS) return stalled("Too few points nearby have a value.");
      continue;
    }
    count = round.count;
    settled = round.regret < FINAL_REGRET && round.gain < leastGain ? settled + 1 : 0;
    const isDue = archive.count >= (1 + CONFIRMATION_PERIOD) * confirmedAt + 2 * LEAST_REPEATS;
    if (isDue && rounds > 0 && round.gain < 1 && settled < SETTLED_ROUNDS) {
      yield* confirm(region.centre, CONFIRMATION_SHARE * archive.count);
      confirmedAt = archive.count;
    }
  }
  yield* confirm(region.centre, Math.max(FINAL_REPEATS, CONFIRMATION_SHARE * archive.count));
  return converged(
    "The function is noisy, and quadratics fitted to many of its values show no better point nearby.",
  );
}
