import type { Search } from "../../../core/search";
import { addScaled, clamp, type Vector } from "../../../linalg/vector";
import type { Line } from "../../../numerics/line-search";
import { minimizerFromSlope, minimizerThrough, type LineValue } from "./parabola";

/** Coope and Price's κ₁ and κ₂, ρ, ρ_acc, κ₃ and ρ_min. */
const FIRST_STEP = { least: 2, most: 100 };
const END_MARGIN = 0.1;
const ACCURACY = 1e-5;
const LONG_STEP = 100;
export const INDISTINCT = 1e-8;
const MOST_EVALUATIONS = 20;

type Triple = [LineValue, LineValue, LineValue];

export interface LinePoint extends LineValue {
  x: Vector;
}

/** Algorithm 3 of Coope and Price (2002): the lowest point of a parabolic search over all real α. */
export function* bracketSearch(line: Line, previousAlpha: number): Search<LinePoint> {
  const origin: LinePoint = { alpha: 0, f: line.f, x: line.x };
  let lowest = origin;
  let evaluations = 0;
  function* visit(alpha: number): Search<LineValue> {
    const x = addScaled(line.x, alpha, line.direction);
    const point = { alpha, x, f: (yield x).f };
    evaluations++;
    if (point.f < lowest.f) lowest = point;
    return point;
  }
  const first = yield* visit(clamp(previousAlpha, FIRST_STEP.least, FIRST_STEP.most));
  let triple = sorted(origin, first, yield* visit(secondStep(line, first)));
  while (evaluations < MOST_EVALUATIONS && triple[1].f > Math.min(triple[0].f, triple[2].f)) {
    const [a, b, c] = triple;
    const added = yield* visit(extension(triple));
    triple = a.f < c.f ? [added, a, b] : [b, c, added];
  }
  for (let reductions = 0; evaluations < MOST_EVALUATIONS; reductions++) {
    const alpha = reduction(triple, reductions >= 2);
    if (alpha === undefined) break;
    const [a, b, c] = triple;
    const added = yield* visit(alpha);
    if (added.f <= b.f) triple = sorted(alpha < b.alpha ? a : c, added, b);
    else triple = sorted(alpha < b.alpha ? c : a, b, added);
  }
  return lowest;
}

function sorted(...triple: Triple): Triple {
  return triple.sort((p, q) => p.alpha - q.alpha);
}

function secondStep({ f, slope }: Line, first: LineValue): number {
  const alpha = minimizerFromSlope(f, slope, first) ?? first.alpha / 2;
  if (Math.min(Math.abs(alpha), Math.abs(alpha - first.alpha)) >= INDISTINCT) return alpha;
  return first.f <= f ? 2 * first.alpha : -first.alpha;
}

/** A step 2 to 20 times the triple's length beyond its lower end. */
function extension([a, b, c]: Triple): number {
  const length = c.alpha - a.alpha;
  const alpha = minimizerThrough(a, b, c) ?? b.alpha;
  return a.f < c.f
    ? clamp(alpha, a.alpha - 20 * length, a.alpha - 2 * length)
    : clamp(alpha, c.alpha + 2 * length, c.alpha + 20 * length);
}

/** The next step within the bracket, or undefined where the search is over. */
function reduction([a, b, c]: Triple, mayFinish: boolean): number | undefined {
  const [left, right] = [b.alpha - a.alpha, c.alpha - b.alpha];
  if (Math.min(left, right) < INDISTINCT) return undefined;
  const alpha = minimizerThrough(a, b, c) ?? b.alpha + (left > right ? -left : right) / 2;
  const accuracy = (ACCURACY * LONG_STEP) / (LONG_STEP + Math.abs(b.alpha));
  if (mayFinish && Math.abs(alpha - b.alpha) < accuracy) return undefined;
  const margin = END_MARGIN * (left + right);
  return clamp(alpha, a.alpha + margin, c.alpha - margin);
}
