import { evaluateAll, type Search } from "../core/search";
import { power } from "../linalg/power";
import { addScaled } from "../linalg/vector";
import { type Line, shorten, type Trial } from "./line-search";

export interface RayResult {
  /** The lowest point, where it is below the start. */
  lowest?: Trial;
  /** A point with a value past the first kink, whose slope is news. */
  beyond?: Trial;
}

/** A secant this close to the starting slope has not yet left the first smooth piece. */
const STILL_STRAIGHT = 0.8;
/** Workers try at most this many lengths at once, each twice the last. */
const MOST_AT_ONCE = 8;
const MOST_BACKTRACKS = 8;
const MOST_EXPANSIONS = 40;
const EXPANSION = 3;
/** A kink between two points is narrowed down once, at about the golden section. */
const SECTION = 0.4;

/**
 * A rough search from values alone. It is rough on purpose: iterates that land on a curved kink
 * can only creep along it.
 */
export function* searchRay(line: Line, workers: number): Search<RayResult> {
  const { f, slope } = line;
  const points: Trial[] = [];
  function* tryLengths(lengths: number[]): Search<void> {
    const xs = lengths.map((length) => addScaled(line.x, length, line.direction));
    const results = yield* evaluateAll(xs);
    points.push(...results.map((evaluation, k) => ({ alpha: lengths[k], x: xs[k], evaluation })));
    points.sort((a, b) => a.alpha - b.alpha);
  }
  const lowestIndex = (): number =>
    points.reduce(
      (best, p, k) => (p.evaluation.f < (points[best]?.evaluation.f ?? f) ? k : best),
      -1,
    );
  const isStraight = (k: number): boolean => {
    const from = points[k - 1] ?? { alpha: 0, evaluation: { f } };
    const rise = points[k].evaluation.f - from.evaluation.f;
    return rise < STILL_STRAIGHT * slope * (points[k].alpha - from.alpha);
  };
  const spread = Math.min(workers, MOST_AT_ONCE);
  yield* tryLengths(Array.from({ length: spread }, (_, k) => power(2, k - (spread >> 1))));
  for (let tries = 0; tries < MOST_BACKTRACKS && lowestIndex() < 0; tries++) {
    yield* tryLengths([shorten(line, points[0])]);
  }
  for (let tries = 0; tries < MOST_EXPANSIONS && lowestIndex() === points.length - 1; tries++) {
    const last = points[points.length - 1];
    if (last.evaluation.f - f > STILL_STRAIGHT * slope * last.alpha) break;
    yield* tryLengths([EXPANSION * last.alpha]);
  }
  const bracket = lowestIndex();
  const [before, after] = [points[bracket], points[bracket + 1]];
  if (before && after && !after.evaluation.failed && isStraight(bracket)) {
    yield* tryLengths([before.alpha + SECTION * (after.alpha - before.alpha)]);
  }
  const k = lowestIndex();
  const past = k < 0 || isStraight(k) ? points[k + 1] : undefined;
  return { lowest: points[k], beyond: past && !past.evaluation.failed ? past : points[k] };
}
