import { copyOf, equal, type Vector } from "../linalg/vector";
import { Front } from "./front";
import { PointMap } from "./point-map";
import { type Evaluation, evaluateAll, isBetter, type Search } from "./search";

/** An evaluation that has been paid for, in the solver's variables. Nobody may change it. */
export interface KnownPoint {
  readonly x: Vector;
  readonly evaluation: Evaluation;
}

/** `evaluateAll`, with each evaluation beside its point. */
export function* sampleAll(points: readonly Vector[]): Search<KnownPoint[]> {
  // A lone point needs no batch, which the driver would have to await.
  if (points.length === 1) return [{ x: points[0], evaluation: yield points[0] }];
  return (yield* evaluateAll(points)).map((evaluation, k) => ({ x: points[k], evaluation }));
}

/** Threads that add in another order change a value by about this much of itself, or of the first. */
const ROUNDING_OF_VALUE = 1e-10;
const ROUNDING_OF_FIRST = 1e-14;
/** A run this long is of a cheap function, and points that nobody reads would double its memory. */
const LONG_RUN = 5000;
/** So few die before the engine's collector moves them to the old generation. */
const SHORT_MEMORY = 200;

/**
 * A run's evaluations, failed ones too. The oldest are forgotten once memory is full, or sooner
 * in a long run that has not read them.
 */
export class Archive {
  /** By `isBetter`. It is never forgotten, and undefined until a point has a value. */
  best: KnownPoint | undefined;
  /** With several objectives, the feasible points that no other dominates. Never forgotten. */
  readonly front = new Front<KnownPoint>((point) => point.evaluation.objectives);
  /** How many points were ever added. */
  count = 0;
  /** Whether one point has given two values that differ by more than rounding. */
  isRandom = false;
  /** Whether any point has given a value twice, so that `isRandom` rests on evidence. */
  hasRepeats = false;
  /** f at the first feasible point, which may be forgotten since. */
  firstFeasibleValue: number | undefined;
  private firstValue: number | undefined;
  private isNeeded = false;
  private readonly kept = new PointMap<KnownPoint>(
    ({ x, evaluation: { residuals, constraints, equalities, hardConstraints } }) =>
      x.length + residuals.length + constraints.length + equalities.length + hardConstraints.length,
  );

  add(x: Vector, evaluation: Evaluation): KnownPoint {
    const point = { x: copyOf(x), evaluation };
    this.count++;
    if (!this.isRandom && !evaluation.failed) this.compareWithEarlier(point);
    this.kept.add(point);
    const isIdle = this.count > LONG_RUN && !this.isNeeded && !this.isRandom;
    if (isIdle) this.kept.keepLatest(SHORT_MEMORY);
    if (evaluation.feasible) this.firstFeasibleValue ??= evaluation.f;
    if (this.best ? isBetter(evaluation, this.best.evaluation) : !evaluation.failed) {
      this.best = point;
    }
    if (evaluation.feasible && evaluation.objectives.length > 0) this.front.add(point);
    return point;
  }

  /** From now on it keeps as many points as memory allows. */
  keepAll(): void {
    this.isNeeded = true;
  }

  /** The first evaluation of exactly this point. */
  find(x: Vector): KnownPoint | undefined {
    this.keepAll();
    return this.kept.find(x);
  }

  /** The last `count` points, or all that are kept, oldest first. */
  latest(count = Infinity): KnownPoint[] {
    this.keepAll();
    const length = Math.min(count, this.kept.size);
    return Array.from({ length }, (_, k) => this.kept.recent(length - 1 - k));
  }

  /** A solver that never looks points up repeats only its last or its best, if any. */
  private compareWithEarlier({ x, evaluation: { f } }: KnownPoint): void {
    const { kept, best } = this;
    this.firstValue ??= f;
    if (!best) return;
    const nearby = equal(best.x, x) ? best : kept.recent(0);
    const earlier = equal(nearby.x, x) ? nearby : kept.isIndexed ? kept.find(x) : undefined;
    if (!earlier || earlier.evaluation.failed) return;
    this.hasRepeats = true;
    const rounding =
      ROUNDING_OF_VALUE * Math.abs(f) + ROUNDING_OF_FIRST * Math.abs(this.firstValue);
    this.isRandom = Math.abs(f - earlier.evaluation.f) > rounding;
  }
}
