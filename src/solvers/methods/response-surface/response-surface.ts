import type { KnownPoint } from "../../../core/archive";
import { bestSmoothed, confirm, LEAST_REPEATS } from "../../../core/noise/recommend";
import { converged, type Ending, evaluateAll, type Search, stalled } from "../../../core/search";
import type { SolverContext } from "../../../core/solver";
import { symmetricEigen } from "../../../linalg/eigen";
import { identity, type Matrix } from "../../../linalg/matrix";
import { factorQr } from "../../../linalg/qr";
import type { Random } from "../../../linalg/random";
import { clamp, scaled, type Vector } from "../../../linalg/vector";
import { valueAt } from "../../../numerics/quadratic";
import { Restoration } from "../../../numerics/restoration";
import { constraintValues } from "../../../numerics/violation";
import { Ellipsoid } from "./ellipsoid";
import { type Fit, fitWithin } from "./fit";
import { stepOf } from "./step";

/** How far f should rise over one radius, in standard deviations of the noise: at first, and least. */
const FIRST_RISE = 10;
const LEAST_RISE = 0.5;
/** The rise falls by the first factor where a quadratic fits badly, and else recovers by the second. */
const MISFIT_FACTOR = 0.6;
const RECOVERY_FACTOR = 1.1;
/** Far from the minimum, the region keeps up with the steps: f rises by this times the last drop. */
const RISE_PER_DROP = 2;
/** The most times that a step is doubled or halved. */
const MOST_TRIALS = 4;
/** Points on two shells tell curvature from level, and show what a quadratic cannot follow. */
const SHELLS = [1, 0.6];
/** A round has at least this many points, and adds at least this share to those in the region. */
const LEAST_ROUND = 6;
const GROWTH = 0.2;
/** The limits of an axis's change in one round. */
const MOST_SHRINKING = 0.1;
const MOST_STRETCHING = 2;
/** The ellipsoid may extend this many times its first widths, or half the box. */
const MOST_REACH = 100;
/** A difference of this many standard errors is no luck. */
const SIGNIFICANT = 3;
/** The centre is confirmed whenever the evaluations have grown by a share, with a smaller share. */
const CONFIRMATION_PERIOD = 0.4;
const CONFIRMATION_SHARE = 0.06;
/** The search ends once chance is expected to cost less than this share of the noise per variable. */
const FINAL_REGRET = 0.001;
const FINAL_REPEATS = 32;
/** That must hold for this many rounds in a row. */
const SETTLED_ROUNDS = 2;
/** Where more than this share of a round fails, the region shrinks, for so many rounds without a fit. */
const MOST_FAILING = 1 / 3;
const MOST_UNFITTED_ROUNDS = 10;

/**
 * Minimizes the mean of a noisy function by response surfaces (after Box and Wilson, 1951). It
 * samples an ellipsoid over which f rises well above the noise, fits a quadratic, and moves to its
 * minimum. `widths` are the first half-widths. docs/noise.md describes it.
 */
export function* searchResponseSurface(
  context: SolverContext<unknown>,
  widths: Vector,
): Search<Ending> {
  const { task, archive, random, workers } = context;
  const reach = widths.map((width, i) =>
    Math.min(MOST_REACH * width, (task.upper[i] - task.lower[i]) / 2),
  );
  const start = bestSmoothed(archive, task)?.point ?? archive.best!;
  const region = new Ellipsoid(task, start.x, widths, reach);
  const n = region.axes.length;
  const restoration = new Restoration(task, widths);
  const isConstrained = constraintValues(start.evaluation).length > 0;
  let [rise, inside, confirmedAt, settled, unfitted] = [FIRST_RISE, 0, 0, 0, 0];
  for (let round = 0; settled < SETTLED_ROUNDS; round++) {
    const frames = Math.ceil(Math.max(LEAST_ROUND, GROWTH * inside, workers) / (2 * n));
    const offsets =
      round === 0 ? pairsAlong(identity(n), 1) : randomPairs(n, frames, round, random);
    const drawn = yield* evaluateAll([
      region.centre.slice(),
      ...offsets.map((z) => region.pointAt(z)),
    ]);
    const keepsFailing = drawn.filter(({ failed }) => failed).length > MOST_FAILING * drawn.length;
    const fit = fitWithin(archive, region);
    if (!fit) {
      if (++unfitted > MOST_UNFITTED_ROUNDS) return stalled("Too few points nearby have a value.");
      if (keepsFailing) region.reshape(identity(n), new Float64Array(n).fill(MISFIT_FACTOR));
      continue;
    }
    const { models, noise } = fit;
    const { z, curvature } = stepOf(task, region, models);
    const place = function* (length: number): Search<KnownPoint> {
      const wanted = region.pointAt(scaled(z, length));
      const x = isConstrained ? (yield* restoration.restore(wanted)).x : wanted;
      return { x, evaluation: yield x };
    };
    const { x, evaluation: there } = yield* searchAlong(place, models.objective.constant, noise);
    const [{ feasible: wasFeasible }] = drawn;
    const level = models.objective.constant;
    const isWorse = wasFeasible && there.f > level + SIGNIFICANT * noise;
    const accepted = !there.failed && !isWorse && (there.feasible || !wasFeasible);
    const drop = accepted && there.f < level - SIGNIFICANT * noise ? level - there.f : 0;
    const f = drop > 0 ? there.f : accepted ? valueAt(models.objective, z) : level;
    if (accepted) region.centre = x;
    const isTooWide = fit.misfits || keepsFailing || isWorse;
    rise = clamp(rise * (isTooWide ? MISFIT_FACTOR : RECOVERY_FACTOR), LEAST_RISE, FIRST_RISE);
    adapt(
      region,
      curvature,
      fit,
      Math.max(rise, (RISE_PER_DROP * drop) / noise),
      keepsFailing ? MISFIT_FACTOR : fit.misfits ? 1 : MOST_STRETCHING,
    );
    inside = fit.count;
    const step = accepted ? "surface step" : "rejected step";
    yield { kind: "iteration", step, x: region.centre, f, quantities: { noise, points: inside } };

    // A slope's variance is about n·noise²/count. Half of that over the curvature is lost to chance.
    const regret = n / (4 * inside * rise);
    const gain = (level - f) / noise;
    settled = regret < FINAL_REGRET && gain < SIGNIFICANT * n * FINAL_REGRET ? settled + 1 : 0;
    const isDue = archive.count >= (1 + CONFIRMATION_PERIOD) * confirmedAt + 2 * LEAST_REPEATS;
    if (isDue && round > 0 && gain < 1 && settled < SETTLED_ROUNDS) {
      yield* confirm(region.centre, CONFIRMATION_SHARE * archive.count);
      confirmedAt = archive.count;
    }
  }
  yield* confirm(region.centre, Math.max(FINAL_REPEATS, CONFIRMATION_SHARE * archive.count));
  return converged(
    "The function is noisy, and quadratics fitted to many of its values show no better point nearby.",
  );
}

/** Doubles a step for as long as that clearly lowers f, and halves one that clearly raises it. */
function* searchAlong(
  place: (length: number) => Search<KnownPoint>,
  level: number,
  noise: number,
): Search<KnownPoint> {
  const luck = SIGNIFICANT * noise;
  let best = yield* place(1);
  const factor = best.evaluation.f < level - luck ? 2 : 1 / 2;
  for (let k = 1, length = factor; k <= MOST_TRIALS; k++, length *= factor) {
    if (factor < 1 && best.evaluation.f <= level + luck) break;
    const next = yield* place(length);
    const { f, feasible } = next.evaluation;
    if (factor > 1 && !(feasible && f < best.evaluation.f)) break;
    best = next;
  }
  return best;
}

/** Reshapes the region so that f rises alike along every axis. `most` limits their stretching. */
function adapt(region: Ellipsoid, curvature: Matrix, fit: Fit, rise: number, most: number): void {
  const { values, vectors } = symmetricEigen(curvature);
  // A change within the fit's error says little, so it is followed only in part.
  const doubt = fit.models.leastCurvature;
  const wanted = 2 * rise * fit.noise;
  const factors = values.map((value) =>
    clamp(Math.sqrt((wanted + doubt) / (Math.abs(value) + doubt)), MOST_SHRINKING, most),
  );
  region.reshape(vectors, factors);
}

function pairsAlong(directions: Matrix, radius: number): Vector[] {
  return directions.flatMap((direction) => [scaled(direction, radius), scaled(direction, -radius)]);
}

/** Opposite points along random orthogonal directions, whose errors in the curvature cancel. */
function randomPairs(n: number, frames: number, round: number, random: Random): Vector[] {
  return Array.from({ length: frames }, (_, k) => {
    const { q } = factorQr(Array.from({ length: n }, () => random.normalVector(n)));
    return q.flatMap((direction, j) =>
      pairsAlong([direction], SHELLS[(round + k + j) % SHELLS.length]),
    );
  }).flat();
}
