import type { KnownPoint } from "../../../core/archive";
import type { Search } from "../../../core/search";
import type { Task } from "../../../core/task";
import { maxNorm, shifted, type Vector } from "../../../linalg/vector";
import { searchByValues, type Step } from "../../../numerics/extrapolation";
import { PointMap } from "../../../core/point-map";
import type { Penalty, XStep } from "./penalty";

export interface CoordinateOptions {
  sufficientDecrease: number;
  contraction: number;
  expansion: number;
  stepTolerance: number;
}

/** A solve on the support ends at this share of the tolerance, or after this many sweeps. */
const SUPPORT_SHARE = 1e-3;
const SUPPORT_SWEEPS = 1000;

/** The x-step of Algorithm 4: a sweep over e₁, …, eₙ, −e₁, …, −eₙ, each with its own trial step. */
export class CoordinateStep implements XStep {
  private readonly steps: Vector;
  /** Every outer iteration starts its steps from 1 again, and so meets many points twice. */
  private readonly seen: PointMap<KnownPoint>;

  constructor(
    private readonly task: Task,
    private readonly options: CoordinateOptions,
  ) {
    this.steps = new Float64Array(2 * task.n);
    this.seen = new PointMap(task.n + (task.outputs?.residuals ?? 0));
  }

  *trial(q: Penalty, from: KnownPoint): Search<KnownPoint> {
    this.steps.fill(1);
    for (let d = 0; d < this.steps.length; d++) {
      const step = yield* this.search(q, from, d, 1);
      if (step && step.length > this.options.stepTolerance) return step.point;
    }
    return from;
  }

  step(q: Penalty, from: KnownPoint): Search<KnownPoint> {
    return this.sweep(q, from, this.steps, this.options.stepTolerance);
  }

  isSettled(): boolean {
    return maxNorm(this.steps) <= this.options.stepTolerance;
  }

  *solve(q: Penalty, from: KnownPoint): Search<KnownPoint> {
    const tolerance = SUPPORT_SHARE * this.options.stepTolerance;
    const steps = new Float64Array(2 * q.variables.length).fill(1);
    let here = from;
    for (let k = 0; k < SUPPORT_SWEEPS && maxNorm(steps) > tolerance; k++) {
      here = yield* this.sweep(q, here, steps, tolerance);
    }
    return here;
  }

  private *sweep(
    q: Penalty,
    from: KnownPoint,
    steps: Vector,
    tolerance: number,
  ): Search<KnownPoint> {
    let here = from;
    for (let d = 0; d < steps.length; d++) {
      const step = yield* this.search(q, here, d, steps[d]);
      steps[d] = step?.length ?? this.options.contraction * steps[d];
      if (step && step.length > tolerance) here = step.point;
    }
    return here;
  }

  /** Algorithm 5 along direction d, as far as the bounds allow. */
  private search(
    q: Penalty,
    from: KnownPoint,
    d: number,
    first: number,
  ): Search<Step<KnownPoint> | undefined> {
    const { sufficientDecrease, expansion } = this.options;
    const i = q.variables[d % q.variables.length];
    const sign = d < q.variables.length ? 1 : -1;
    const { seen } = this;
    const value = q.at(from);
    function* visit(length: number): Search<KnownPoint> {
      const x = shifted(from.x, i, sign * length);
      const known = x[i] === from.x[i] ? from : seen.find(x);
      if (known) return known;
      const point = { x, evaluation: yield x };
      seen.add(point);
      return point;
    }
    const longest = sign * ((sign > 0 ? this.task.upper : this.task.lower)[i] - from.x[i]);
    const decrease = (point: KnownPoint): number => value - q.at(point);
    return searchByValues({ visit, decrease, sufficientDecrease, expansion, longest }, first);
  }
}
