import type { KnownPoint } from "../../../core/archive";
import type { Search } from "../../../core/search";
import type { Task } from "../../../core/task";
import { dot, norm, scaled, subtract, type Vector } from "../../../linalg/vector";
import { boundedStep, projectedGradient } from "../../methods/bfgs/bounded-step";
import { DenseInverse, LimitedInverse } from "../../methods/bfgs/models";
import { backtrack } from "../../../numerics/line-search";
import { partialGradient } from "../../../numerics/partial-gradient";
import type { Penalty, XStep } from "./penalty";

export interface GradientOptions {
  sufficientDecrease: number;
  contraction: number;
  fTolerance: number;
}

const DENSE_LIMIT = 100;
/** The gradient norm at which a solve on the support ends, unless rounding ends it first. */
const SUPPORT_TOLERANCE = 1e-9;

/** The x-step of Algorithm 2: one Armijo step along −∇q. */
export class ArmijoStep implements XStep {
  /** ∇f at the points that are still in use, so that a change of τ or y costs no new one. */
  private readonly gradients = new WeakMap<KnownPoint, Vector | undefined>();
  /** The safeguard's trial is also the first step, if the safeguard passes. */
  private opening: { q: Penalty; from: KnownPoint; to: KnownPoint } | undefined;

  constructor(
    protected readonly task: Task,
    private readonly options: GradientOptions,
  ) {}

  *trial(q: Penalty, from: KnownPoint): Search<KnownPoint> {
    this.opening = { q, from, to: yield* this.step(q, from) };
    return this.opening.to;
  }

  *step(q: Penalty, from: KnownPoint): Search<KnownPoint> {
    const { opening } = this;
    return opening?.q === q && opening.from === from ? opening.to : yield* this.advance(q, from);
  }

  isSettled(decrease: number): boolean {
    return decrease <= this.options.fTolerance;
  }

  solve(q: Penalty, from: KnownPoint): Search<KnownPoint> {
    // A copy, whose gradient is in the support's variables alone.
    return this.minimize(q, { ...from }, SUPPORT_TOLERANCE);
  }

  protected *advance(q: Penalty, from: KnownPoint): Search<KnownPoint> {
    const g = yield* this.gradient(q, from);
    if (!g) return from;
    const direction = scaled(projectedGradient(this.task, from.x, g), -1);
    return (yield* this.search(q, from, g, direction)) ?? from;
  }

  /** BFGS on q, from scratch. */
  protected *minimize(q: Penalty, from: KnownPoint, tolerance: number): Search<KnownPoint> {
    const { task } = this;
    const diagonal = new Float64Array(task.n).fill(1 / (1 + q.tau));
    const model =
      task.n <= DENSE_LIMIT ? new DenseInverse(diagonal) : new LimitedInverse(diagonal, 10);
    let here = from;
    let g = yield* this.gradient(q, here);
    for (let k = 0; g && k < 200 * q.variables.length; k++) {
      if (norm(projectedGradient(task, here.x, g)) <= tolerance) break;
      const next = yield* this.search(q, here, g, boundedStep(task, here.x, g, model));
      if (!next) break;
      const gain = q.at(here) - q.at(next);
      const [s, before] = [subtract(next.x, here.x), g];
      here = next;
      if (gain <= 1e-14 * Math.abs(q.at(here))) break;
      g = yield* this.gradient(q, here);
      if (g && dot(s, subtract(g, before)) > 0) model.update(s, subtract(g, before));
    }
    return here;
  }

  /** Algorithm 3, along the direction's projection onto the bounds. */
  private *search(
    q: Penalty,
    from: KnownPoint,
    g: Vector,
    direction: Vector,
  ): Search<KnownPoint | undefined> {
    const { sufficientDecrease, contraction } = this.options;
    const line = { x: from.x, f: q.at(from), direction, slope: dot(g, direction) };
    if (!(line.slope < 0)) return undefined;
    return yield* backtrack(line, {
      accepts: (trial) =>
        q.at(trial) <= line.f + sufficientDecrease * dot(g, subtract(trial.x, from.x)),
      factor: contraction,
      // A shorter step could not change q by more than its rounding.
      shortest: Math.max(1e-30, (Number.EPSILON * Math.abs(line.f)) / -line.slope),
    });
  }

  /** ∇q, with zeros outside its variables. */
  private *gradient(q: Penalty, point: KnownPoint): Search<Vector | undefined> {
    const { x, evaluation } = point;
    if (!this.gradients.has(point)) {
      this.gradients.set(point, yield* partialGradient(this.task, x, evaluation, q.variables));
    }
    return this.gradients.get(point)?.map((slope, i) => slope / q.scale + q.tau * (x[i] - q.y[i]));
  }
}

/** The x-step of Algorithm 1: q is minimized by BFGS. */
export class ExactStep extends ArmijoStep {
  readonly keepsX = true;

  constructor(
    task: Task,
    options: GradientOptions,
    private readonly gradientTolerance: number,
  ) {
    super(task, options);
  }

  protected override advance(q: Penalty, from: KnownPoint): Search<KnownPoint> {
    return this.minimize(q, from, this.gradientTolerance);
  }
}
