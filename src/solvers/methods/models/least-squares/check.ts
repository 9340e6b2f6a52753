import { type KnownPoint, sampleAll } from "../../../../core/archive";
import type { Search } from "../../../../core/search";
import type { SolverContext } from "../../../../core/solver";
import { cholesky } from "../../../../linalg/cholesky";
import { symmetricEigen } from "../../../../linalg/eigen";
import { gram, type Matrix, transposeTimes } from "../../../../linalg/matrix";
import { square } from "../../../../linalg/power";
import { clamp, dot, equal, norm, scaled, shifted, type Vector } from "../../../../linalg/vector";
import { Frame } from "../../../../numerics/regression/frame";
import type { Linearization } from "./secant";

/** The share of f below which a change of the residuals, squared, counts as none. */
const FLAT = 1e-6;
/** A variable whose column is at this cosine with the residuals could gain under 1e-9 of f alone. */
const STATIONARY_COSINE = 3e-5;
/** Residuals have vanished once f is this share of a variable's squared effect. */
const VANISHED = 1e-20;
/** A point is lower only by this share of f, which rounding does not explain. */
const LOWER = 1e-8;
/** Steps along the null space, in scales: one that shows a saddle, and one that leaves a plateau. */
const NULL_STEPS = [0.03, -0.03, 1, -1];
const NULL_DIRECTIONS = 4;
/** A rate, width or position whose term has vanished comes back only at another order of magnitude. */
const FACTORS = [1e-4, 0.01, 0.1, 10, 100, 1e3];
/** Each is close enough to the next that one of them lowers f by more than `LOWER`, if any step does. */
const FAR_STEPS = [1e7, 1e14, 1e21];
/** The nearest stair of a piecewise constant function is sought down to this share of the scale. */
const NARROWEST_STAIR = 1e-4;
/** x counts as resolved to this share of its tolerance, or to so many units in the last place. */
const RESOLVED = 0.01;
const ROUNDINGS = 50;

/** Whether each variable is held by a bound, has no slope, or is within rounding of its best value. */
export function isStationary(
  { task, options }: SolverContext<{ xTolerance: number }>,
  { x, residuals, slopes }: Linearization,
  scale: Vector,
): boolean {
  const size = norm(residuals);
  const effects = slopes.map((column, i) => norm(column) * scale[i]);
  const rounding = ROUNDINGS * Number.EPSILON * new Frame(task, x, scale).sizeOfCentre;
  const resolution = Math.max(RESOLVED * options.xTolerance, rounding) * norm(effects);
  return slopes.every((column, i) => {
    const slope = dot(column, residuals) * scale[i];
    if (x[i] === (slope > 0 ? task.lower[i] : task.upper[i])) return true;
    const flat = STATIONARY_COSINE * size * Math.max(effects[i], size);
    return Math.abs(slope) <= Math.max(flat, resolution * effects[i]);
  });
}

/** Directions, in units of the scales, in which a unit step would hardly change the residuals. */
export function nullSpace({ slopes, evaluation }: Linearization, scale: Vector): Matrix {
  const products = gram(slopes.map((column, i) => scaled(column, scale[i])));
  const limit = FLAT * evaluation.f;
  // Where the residuals have vanished there is nothing lower to look for.
  const vanished = products.some((row, i) => evaluation.f <= VANISHED * row[i]);
  if (vanished || cholesky(products, -limit)) return [];
  const { values, vectors } = symmetricEigen(products);
  return vectors.filter((_, k) => values[k] <= limit);
}

export interface Plateau {
  lower?: KnownPoint;
  /** A variable that has no slope here, and yet changes the residuals further away. */
  stuck?: number;
}

/** Looks along the Jacobian's null space, where a zero gradient may be a saddle or a plateau. */
export function* explorePlateau(
  { task, random }: SolverContext<unknown>,
  here: Linearization,
  scale: Vector,
  directions: Matrix,
): Search<Plateau> {
  const { x, evaluation, slopes } = here;
  const frame = new Frame(task, x, scale);
  const mixtures =
    directions.length === 1
      ? directions
      : Array.from({ length: NULL_DIRECTIONS }, () =>
          transposeTimes(directions, random.direction(directions.length)),
        );
  const found = yield* sampleAll(
    mixtures
      .flatMap((v) => NULL_STEPS.map((length) => frame.pointAt(scaled(v, length))))
      .filter((point) => !equal(point, x)),
  );
  let stuck: number | undefined;
  for (const [i, column] of slopes.entries()) {
    const effect = dot(column, column) * square(scale[i]);
    if (effect > FLAT * evaluation.f) continue;
    const values = [task.start[i], ...FACTORS.map((factor) => factor * x[i])]
      .map((value) => clamp(value, task.lower[i], task.upper[i]))
      .filter((value, k, all) => value !== x[i] && all.indexOf(value) === k);
    const along = yield* sampleAll(values.map((value) => x.with(i, value)));
    if (!along.some((point) => matters(point, here)))
      along.push(...(yield* farAway(here, i, scale[i])));
    if (effect === 0) along.push(...(yield* nearestStairs(here, i, scale[i])));
    if (effect === 0 && along.some((point) => differs(point, here))) stuck = i;
    found.push(...along);
  }
  const best = found.reduce((a, b) => (b.evaluation.f < a.evaluation.f ? b : a), here);
  return { lower: best.evaluation.f < (1 - LOWER) * evaluation.f ? best : undefined, stuck };
}

/** Goes ever further to either side until the variable matters, as its scale may be that large. */
function* farAway(here: KnownPoint, i: number, scale: number): Search<KnownPoint[]> {
  const found: KnownPoint[] = [];
  for (const side of [1, -1]) {
    for (const distance of FAR_STEPS) {
      const x = shifted(here.x, i, side * distance * scale);
      const point = { x, evaluation: yield x };
      found.push(point);
      if (point.evaluation.failed || matters(point, here)) break;
    }
  }
  return found;
}

/** Halves a step to either side until it changes nothing. The last that did is on the next stair. */
function* nearestStairs(here: KnownPoint, i: number, scale: number): Search<KnownPoint[]> {
  const found: KnownPoint[] = [];
  for (const side of [1, -1]) {
    for (let share = 1; share > NARROWEST_STAIR; share /= 2) {
      const x = shifted(here.x, i, side * share * scale);
      const point = { x, evaluation: yield x };
      found.push(point);
      if (!point.evaluation.failed && !differs(point, here)) break;
    }
  }
  return found;
}

function matters({ evaluation }: KnownPoint, other: KnownPoint): boolean {
  return !evaluation.failed && Math.abs(evaluation.f / other.evaluation.f - 1) > LOWER;
}

function differs({ evaluation }: KnownPoint, other: KnownPoint): boolean {
  return !evaluation.failed && !equal(evaluation.residuals, other.evaluation.residuals);
}
