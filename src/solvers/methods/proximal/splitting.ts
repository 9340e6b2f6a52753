import { query, type Search } from "../../../core/search";
import { symmetricEigen } from "../../../linalg/eigen";
import { times, transposeTimes } from "../../../linalg/matrix";
import { square } from "../../../linalg/power";
import {
  accumulate,
  addScaled,
  clamp,
  distance,
  scaled,
  subtract,
  type Vector,
} from "../../../linalg/vector";
import { changeAt, gradientAt, type Model } from "./model";

const MOST_CALLS = 3000;
/** The penalty is reviewed after this many calls. */
const PERIOD = 20;
/** The iteration ends when what is left is this small a share of the step. */
const TOLERANCE = 1e-4;
/** A review changes it by at most this factor, lest the iteration lose its way. */
const MOST_CHANGE = 5;
/** Curvatures below this share of the largest are rounding. */
const ROUNDING = 1e-12;

/** Minimizes the model plus a regularizer that is known by its prox alone, by ADMM. */
export function* minimizeWithProx(model: Model): Search<Vector | undefined> {
  const { x, g, b } = model;
  const { values, vectors } = symmetricEigen(b);
  const most = values[values.length - 1];
  const least = Math.max(values[0], ROUNDING * most);
  const curvature = { ...model, g: scaled(g, 0) };
  let penalty = Math.sqrt(least * most);
  // That of the regularizer, as it would be if x were the answer.
  const subgradient = scaled(g, -1);
  const slopesAt = (u: Vector): Vector =>
    times(vectors, addScaled(gradientAt(model, u), 1, subgradient));
  let [u, slopes] = [x, slopesAt(x)];
  for (let calls = 1; calls <= MOST_CALLS; calls++) {
    const move = slopes.map((slope, k) => slope / (Math.max(values[k], least) + penalty));
    const free = subtract(u, transposeTimes(vectors, move));
    const next = (yield* query(
      "prox",
      addScaled(free, 1 / penalty, subgradient),
      1 / penalty,
    ))?.[0];
    if (!next) return undefined;
    accumulate(subgradient, penalty, subtract(free, next));
    const [gap, drift] = [distance(free, next), distance(next, u)];
    u = next;
    slopes = slopesAt(u);
    const left = slopes.reduce(
      (sum, slope, k) => sum + (slope * slope) / Math.max(values[k], least),
      0,
    );
    if (left <= square(TOLERANCE) * changeAt(curvature, u)) break;
    if (gap + drift <= Number.EPSILON * Math.hypot(...u)) break;
    if (calls % PERIOD === 0)
      penalty = clamp(
        penalty * clamp(Math.sqrt(gap / drift), 1 / MOST_CHANGE, MOST_CHANGE),
        least,
        most,
      );
  }
  return u;
}
