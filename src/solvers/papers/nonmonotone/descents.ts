import { snap } from "../../../core/granularity";
import {
  booleanOption,
  integerOption,
  numberOption,
  type OptionValues,
} from "../../../core/options";
import type { Iteration, Sample, Search } from "../../../core/search";
import type { SolverContext } from "../../../core/solver";
import { shifted, type Vector } from "../../../linalg/vector";
import { PointMap } from "../../../core/point-map";
import type { Geometry } from "./geometry";

export const DESCENT_OPTIONS = {
  allowance: numberOption(
    1,
    "Each descent may climb this many times 1 + |f| above its start. With 0, and a memory of 0, " +
      "it only goes down.",
    { min: 0 },
  ),
  memory: numberOption(0.5, "β: the share of the reference level φ that each move keeps.", {
    min: 0,
    max: 1,
  }),
  countdown: integerOption(20, "MaxIter: the moves after which φ is forced down.", { min: 1 }),
  restarts: integerOption(10, "Stop after this many random restarts in a row gain nothing.", {
    min: 0,
  }),
  fTolerance: numberOption(1e-6, "A restart must gain more than this to count.", { min: 0 }),
  cache: booleanOption(true, "Remember values, so that no point is evaluated twice."),
};

/** Nonmonotone descents from the start and then from random points. */
export class Descents {
  best: Sample;
  private readonly cache: PointMap<Sample> | undefined;
  private here: Sample;
  /** The reference level φ. */
  private reference = Infinity;
  private countdown = 0;

  constructor(
    private readonly context: SolverContext<OptionValues<typeof DESCENT_OPTIONS>>,
    private readonly geometry: Geometry,
  ) {
    const { task, first, options } = context;
    this.best = this.here = { x: task.start, f: first.f };
    this.cache = options.cache ? new PointMap(task.n) : undefined;
    this.cache?.add(this.best);
  }

  *run(): Search<void> {
    const { restarts, fTolerance } = this.context.options;
    yield* this.descend();
    for (let fruitless = 0; fruitless < restarts;) {
      const before = this.best.f;
      this.here = yield* this.evaluate(this.geometry.randomPoint());
      if (this.here.f < Infinity) {
        yield this.record("restart");
        yield* this.descend();
      }
      fruitless = before - this.best.f > fTolerance ? 0 : fruitless + 1;
    }
  }

  /** Goes down by single cells from the best point, which a descent may have left unexplored. */
  *settleOnGrid(): Search<void> {
    const { granularity, n } = this.context.task;
    const origin = new Float64Array(n);
    do {
      this.here = this.best;
      yield this.record("final descent");
      for (let k = 0; k < 2 * n; k++) {
        const i = k >> 1;
        const x = this.along(this.best.x, k % 2 ? -1 : 1, shifted(origin, i, granularity[i]));
        if (x) yield* this.evaluate(x);
      }
    } while (this.best !== this.here);
  }

  private *descend(): Search<void> {
    const { geometry } = this;
    const { task, options } = this.context;
    this.reference = Math.min(
      this.here.f + options.allowance * (1 + Math.abs(this.here.f)),
      Number.MAX_VALUE,
    );
    this.countdown = options.countdown;
    for (let step = geometry.firstStep; !geometry.isFinished(step);) {
      const moves = yield* this.sweep(step);
      yield this.record(moves === 0 ? "contraction" : moves > task.n ? "expansion" : "moves", step);
      if (moves === 0) step = geometry.shrink(step);
      else if (moves > task.n) step = geometry.grow(step);
    }
  }

  /** Tries the 2n directions in random order, each from where the last one led. Counts the moves. */
  private *sweep(step: number): Search<number> {
    const { geometry } = this;
    const { task, options, random } = this.context;
    const directionOf = geometry.directions(this.here.x, step);
    let moves = 0;
    for (const k of random.shuffle([...Array(2 * task.n).keys()])) {
      const margin = geometry.margin(step, this.reference);
      const point = yield* this.searchRay(
        directionOf(k >> 1),
        k % 2 ? -1 : 1,
        this.reference - margin,
      );
      if (!point) continue;
      moves++;
      this.here = point;
      if (--this.countdown > 0) {
        this.reference = Math.min(
          this.reference,
          point.f + options.memory * (this.reference - point.f),
        );
      } else {
        this.reference = geometry.lowered(this.reference, point.f, margin);
        this.countdown = options.countdown;
      }
    }
    return moves;
  }

  /** A step that gets below the level, doubled for as long as f goes on falling. */
  private *searchRay(direction: Vector, sign: number, level: number): Search<Sample | undefined> {
    let reached: Sample | undefined;
    for (let length = sign; ; length *= 2) {
      const x = this.along(this.here.x, length, direction);
      const point = x && (yield* this.evaluate(x));
      if (!point || !(point.f < (reached?.f ?? level))) return reached;
      reached = point;
    }
  }

  /** Undefined outside the box. On a grid, `snap` only mends the last binary digit. */
  private along(from: Vector, length: number, direction: Vector): Vector | undefined {
    const { lower, upper, granularity } = this.context.task;
    const x = from.slice();
    for (let i = 0; i < x.length; i++) {
      if (direction[i] !== 0) x[i] = snap(x[i] + length * direction[i], granularity[i]);
      if (!(x[i] >= lower[i] && x[i] <= upper[i])) return undefined;
    }
    return x;
  }

  private *evaluate(x: Vector): Search<Sample> {
    const known = this.cache?.find(x);
    if (known) return known;
    const point = { x, f: (yield x).f };
    this.cache?.add(point);
    if (point.f < this.best.f) this.best = point;
    return point;
  }

  private record(step: string, stepSize?: number): Iteration {
    const level = this.context.task.maximize ? -this.reference : this.reference;
    const quantities = stepSize === undefined ? undefined : { φ: level };
    return { kind: "iteration", step, ...this.here, stepSize, quantities };
  }
}
