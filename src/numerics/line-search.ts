import type { Evaluation, Search } from "../core/search";
import { addScaled, clamp, equal, type Vector } from "../linalg/vector";

/** The usual share in Armijo's test (Nocedal and Wright, 2006). */
const SUFFICIENT_DECREASE = 1e-4;
/** An interpolated step keeps at least this share of the last, as a wild value would leave none. */
const LEAST_SHARE = 0.1;
/** A step grows by at most the first factor twice, and from then on by the second. */
const EXPANSIONS = [10, 100];

/** The points x + α·direction, with the value and the slope at α = 0. */
export interface Line {
  x: Vector;
  f: number;
  direction: Vector;
  slope: number;
}

/** An evaluated point of a line. */
export interface Trial {
  alpha: number;
  x: Vector;
  evaluation: Evaluation;
}

/** Armijo's test: f falls by at least this share of what the slope promises. */
export function armijo({ f, slope }: Line, share: number): (trial: Trial) => boolean {
  return ({ alpha, evaluation }) => evaluation.f <= f + share * alpha * slope;
}

export interface Backtracking {
  accepts(trial: Trial): boolean;
  /** The factor by which α shrinks. By default each α is interpolated from the last two. */
  factor?: number;
  /** The search fails below this α, and always once x no longer moves. */
  shortest?: number;
}

/** The first acceptable point from α = 1 downward. */
export function* backtrack(
  line: Line,
  { accepts, factor, shortest = 1e-30 }: Backtracking,
): Search<Trial | undefined> {
  let previous: Trial | undefined;
  for (let alpha = 1; alpha >= shortest;) {
    const x = addScaled(line.x, alpha, line.direction);
    if (equal(x, line.x)) break;
    const trial: Trial = { alpha, x, evaluation: yield x };
    if (!trial.evaluation.failed && accepts(trial)) return trial;
    alpha = factor ? factor * alpha : shorten(line, trial, previous);
    previous = trial;
  }
  return undefined;
}

/** An interpolated α, between a tenth and a half of the rejected one. */
export function shorten(line: Line, rejected: Trial, previous?: Trial): number {
  const estimate = interpolate(line, rejected, previous);
  return clamp(
    estimate < Infinity ? estimate : 0,
    LEAST_SHARE * rejected.alpha,
    0.5 * rejected.alpha,
  );
}

/**
 * The minimizer of the parabola through the line's origin and one trial, or of the cubic through
 * two. It is +Infinity where that curve has no minimum ahead.
 */
export function interpolate({ f, slope }: Line, trial: Trial, other?: Trial): number {
  const excess = ({ alpha, evaluation }: Trial): number =>
    (evaluation.f - f - slope * alpha) / (alpha * alpha);
  const cubic =
    other && !other.evaluation.failed
      ? (excess(trial) - excess(other)) / (trial.alpha - other.alpha)
      : 0;
  const quadratic = excess(trial) - cubic * trial.alpha;
  const minimizer = -slope / (quadratic + Math.sqrt(quadratic * quadratic - 3 * cubic * slope));
  return minimizer > 0 ? minimizer : Infinity;
}

export interface Refinement {
  first: number;
  shortest: number;
  longest: number;
  /** A step is good enough once interpolation puts the minimizer within this factor of it. */
  slack: number;
}

const MAX_REFINEMENTS = 30;

/**
 * A point of sufficient decrease near the line's minimizer, from values alone, so that a gradient
 * is paid for only at the point returned. Undefined where no step down to `shortest` lowers f.
 */
export function* searchLine(
  line: Line,
  { first, shortest, longest, slack }: Refinement,
): Search<Trial | undefined> {
  function* visit(alpha: number): Search<Trial> {
    const x = addScaled(line.x, alpha, line.direction);
    return { alpha, x, evaluation: yield x };
  }
  const decreases = armijo(line, SUFFICIENT_DECREASE);
  let best = yield* visit(Math.min(first, longest));
  let other: Trial | undefined;
  while (!(decreases(best) && best.evaluation.f < line.f)) {
    const alpha = shorten(line, best, other);
    if (!(alpha >= shortest)) return undefined;
    [best, other] = [yield* visit(alpha), best];
  }
  let ceiling = other ? other.alpha : Infinity;
  for (let k = 0; k < MAX_REFINEMENTS; k++) {
    const estimate = interpolate(line, best, other);
    const farthest = Math.min(
      longest,
      best.alpha * EXPANSIONS[k < 2 ? 0 : 1],
      (best.alpha + ceiling) / 2,
    );
    const alpha = clamp(estimate, LEAST_SHARE * best.alpha, farthest);
    if (alpha < slack * best.alpha && alpha > best.alpha / slack) break;
    const trial = yield* visit(alpha);
    if (!(trial.evaluation.f < best.evaluation.f)) break;
    if (alpha < best.alpha) ceiling = best.alpha;
    [best, other] = [trial, best];
  }
  return best;
}
