import type { KnownPoint } from "../../../core/archive";
import type { Sample, Search } from "../../../core/search";
import type { Task } from "../../../core/task";
import { allFinite, dot, subtract, type Vector } from "../../../linalg/vector";
import { gradient } from "../../../numerics/derivatives";
import type { Trial } from "../../../numerics/line-search";
import { searchRay } from "../../../numerics/ray-search";
import { Metric, type ProximalStep } from "./metric";

/** A linearization of f. */
interface Cut {
  x: Vector;
  f: number;
  slope: Vector;
}

/** Differences this short seldom straddle a kink, and so give the slope of one smooth piece. */
const INCREMENT = 1e-9;
/** This many steps in a row within the tolerance end the descent. */
const MOST_IDLE_STEPS = 6;
/** n + 1 cuts can describe a vertex. Some more are kept, up to a number that keeps the steps cheap. */
const CUTS_PER_VARIABLE = 1.5;
const MOST_CUTS = 30;
/** As a share of the variables' scales. */
const FIRST_STEP = 0.3;
const WIDENING = 1.2;
/** A change of slope below this share of the slope is the differences' rounding. */
const LEAST_CURVATURE = 1e-8;

/**
 * A variable-metric bundle method for functions with kinks, after Lukšan and Vlček (1999). Cuts
 * from both sides of a kink give a direction along it, and BFGS updates, which see a kink as great
 * curvature, keep the later steps in its valley. Slopes are the user's, or differences.
 */
export class BundleDescent {
  private cuts: Cut[] = [];
  private readonly metric: Metric;

  /** `steps` are the variables' scales, of which the first step goes a share, and `sizes` their sizes at the task's start. */
  constructor(
    private readonly task: Task,
    private here: KnownPoint,
    private readonly steps: Vector,
    private readonly workers: number,
    private readonly sizes: Vector,
  ) {
    this.metric = new Metric(task, steps);
  }

  /**
   * Goes on until steps are below `tolerance`, relative to each variable, or keep failing, or until
   * the iterates so far are enough for the caller.
   */
  *search(tolerance: number, isEnough: (path: Sample[]) => boolean): Search<Sample[]> {
    const path = [{ x: this.here.x, f: this.here.evaluation.f }];
    const first = yield* this.cutAt(this.here);
    if (!first) return path;
    this.cuts = [first];
    this.metric.stretch(FIRST_STEP / Math.sqrt(this.metric.fallFor(first.slope)));
    for (let idle = 0; idle <= Math.min(this.task.n + 2, MOST_IDLE_STEPS);) {
      const { x, evaluation } = this.here;
      const { direction, slope } = this.direction();
      if (!(slope < 0 && allFinite(direction))) break;
      const line = { x, f: evaluation.f, direction, slope };
      const { lowest, beyond } = yield* searchRay(line, this.workers);
      if (lowest) this.here = lowest;
      const move = subtract(this.here.x, x);
      const small = move.every((change, i) => Math.abs(change) <= tolerance * this.sizeOf(x, i));
      idle = small ? idle + 1 : 0;
      yield {
        kind: "iteration",
        step: lowest ? "serious step" : "null step",
        x: this.here.x,
        f: this.here.evaluation.f,
        stepSize: Math.max(...move.map((change, i) => Math.abs(change) / this.steps[i])),
        quantities: { cuts: this.cuts.length },
      };
      path.push({ x: this.here.x, f: this.here.evaluation.f });
      if (isEnough(path)) break;
      const cut = beyond && (yield* this.cutAt(beyond));
      if (!cut) break;
      this.learn(cut, subtract(cut.x, x), beyond, slope);
    }
    return path;
  }

  private sizeOf(x: Vector, i: number): number {
    return Math.max(
      this.steps[i],
      Math.min(Math.abs(x[i]), Math.abs(x[i] - this.task.start[i]) + this.sizes[i]),
    );
  }

  private *cutAt({ x, evaluation }: KnownPoint): Search<Cut | undefined> {
    const step = (i: number): number => INCREMENT * this.sizeOf(x, i);
    const slope = yield* gradient(this.task, x, evaluation, { step });
    return slope && { x, f: evaluation.f, slope };
  }

  private direction(): ProximalStep {
    const { x, evaluation } = this.here;
    const planes = this.cuts.map((cut) => ({
      normal: cut.slope,
      gap: Math.abs(evaluation.f - cut.f - dot(cut.slope, subtract(x, cut.x))),
    }));
    return this.metric.stepFrom(x, planes);
  }

  private learn(cut: Cut, step: Vector, { alpha: length }: Trial, slope: number): void {
    const { metric, cuts } = this;
    const change = subtract(cut.slope, cuts[cuts.length - 1].slope);
    if (dot(step, change) > -LEAST_CURVATURE * slope * length) {
      // Kinks only ever shrink the metric's steps, so a full or longer step widens them.
      if (length >= 1) metric.stretch(Math.max(length, WIDENING));
      metric.learn(step, change);
    }
    this.cuts = [...cuts, cut].slice(
      -Math.min(Math.floor(CUTS_PER_VARIABLE * this.task.n) + 1, MOST_CUTS),
    );
  }
}
