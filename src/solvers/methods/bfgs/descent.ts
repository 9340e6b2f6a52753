import type { Evaluation, Iteration, Search } from "../../../core/search";
import type { Task } from "../../../core/task";
import { times } from "../../../linalg/matrix";
import { dot, maxNorm, norm, subtract, type Vector } from "../../../linalg/vector";
import { type Basis, basisOfInverse } from "../../../numerics/basis";
import type { Iterate } from "../../../numerics/derivatives";
import { FORWARD_STEP } from "../../../numerics/differences";
import { type Line, searchLine, type Trial } from "../../../numerics/line-search";
import { boundedStep, projectedGradient, roomAlong } from "./bounded-step";
import type { GradientSource } from "./gradient-source";
import { DenseInverse, type InverseHessian, LimitedInverse } from "./models";

/** Variables within this factor of 1 share one scale: their sizes are as likely to be chance. */
const SPREAD = 10;
/** A line search starts no farther out than this multiple of the variables' sizes. */
const LONGEST_STEP = 1e3;

/** The state of a quasi-Newton descent: the iterate, the variables' scales and the model. */
export class Descent {
  /** Updates since the model was last reset. */
  updates = 0;
  private scales!: Vector;
  private model!: InverseHessian;

  /** A `memory` of 0 keeps the whole matrix. */
  constructor(
    readonly task: Task,
    readonly source: GradientSource,
    private readonly memory: number,
    public here: Iterate,
    basis?: Basis,
  ) {
    this.reset();
    if (!basis) return;
    // The basis gives the shape of the curvature, and the first step has length 1 in it.
    const slope = norm(times(basis.axes, this.projected()));
    this.scales = source.lengths.slice();
    this.model = new DenseInverse(new Float64Array(task.n).fill(1 / (slope || 1)), basis);
  }

  /** Takes a step for which each axis has curvature 1, and keeps that model if it gains `enough`. */
  *tryBasis(basis: Basis, enough: number): Search<boolean> {
    const { model, here } = this;
    this.model = new DenseInverse(new Float64Array(this.task.n).fill(1), basis);
    yield* this.advance(this.line());
    if (here.evaluation.f - this.here.evaluation.f > enough) return true;
    this.model = model;
    this.learn(here);
    return false;
  }

  /** Forgets all curvature, and takes the variables' scales from the iterate. */
  reset(): void {
    const { task, source, memory } = this;
    const { x, g, evaluation } = this.here;
    const effect = g.reduce(
      (most, slope, i) => Math.max(most, Math.abs(slope) * source.extent(x, i)),
      0,
    );
    const noticeable = 0.01 * Math.max(effect, Math.abs(evaluation.f));
    this.scales = x.map((_, i) => {
      const size = source.extent(x, i) || 1;
      // A variable near 0 has a small scale only if f responds to so small a change.
      const responsive = noticeable / Math.abs(g[i]) || 1;
      const typical = Math.max(size / SPREAD, Math.min(1, Math.max(SPREAD * size, responsive)));
      const widened = source.lengths[i] > 1 ? source.lengths[i] : 0;
      return Math.min(Math.max(typical, widened), task.upper[i] - task.lower[i]);
    });
    // Sized so that the first step has length 1 in the scaled variables.
    const slope = norm(this.projected().map((entry, i) => entry * this.scales[i]));
    const diagonal = this.scales.map((scale) => (scale * scale) / (slope || 1));
    this.model = memory > 0 ? new LimitedInverse(diagonal, memory) : new DenseInverse(diagonal);
    this.updates = 0;
  }

  /** What it has learned of the curvature, where it keeps the whole matrix. */
  basis(): Basis | undefined {
    const { model, here } = this;
    const sizes = here.x.map((_, i) => this.size(i));
    return model instanceof DenseInverse ? basisOfInverse(model.matrix(), sizes) : undefined;
  }

  projected(): Vector {
    return projectedGradient(this.task, this.here.x, this.here.g);
  }

  size(i: number): number {
    return Math.max(this.scales[i], this.source.extent(this.here.x, i));
  }

  /** The largest change that a step makes to a variable, relative to its size. */
  relativeLength(step: Vector): number {
    return step.reduce((most, move, i) => Math.max(most, Math.abs(move) / this.size(i)), 0);
  }

  line(): Line {
    const { x, g, evaluation } = this.here;
    const direction = boundedStep(this.task, x, g, this.model);
    return { x, f: evaluation.f, direction, slope: dot(g, direction) };
  }

  /** Makes x the iterate, unless it has no gradient. */
  *moveTo(x: Vector, evaluation: Evaluation): Search<boolean> {
    const g = yield* this.source.at(x, evaluation);
    if (g) this.here = { x, evaluation, g };
    return g !== undefined;
  }

  /**
   * Searches the line, moves there and learns from the step. Undefined where nothing is lower. A step
   * that `isLast` by its gain is not worth a gradient, and leaves the iterate as it was.
   */
  *advance(line: Line, isLast?: (gain: number) => boolean): Search<Trial | undefined> {
    const { task, source, here } = this;
    if (!(line.slope < 0)) return undefined;
    const resolution = source.kind === "forward" ? FORWARD_STEP : 1e-13;
    const rounding = (Number.EPSILON * Math.abs(line.f)) / -line.slope;
    const length = this.relativeLength(line.direction);
    const trial = yield* searchLine(line, {
      first: Math.min(1, LONGEST_STEP / length),
      shortest: Math.max(rounding, resolution / length),
      // A little over, so that rounding cannot leave a variable just short of its bound.
      longest: roomAlong(task, here.x, line.direction) * (1 + 4 * Number.EPSILON),
      // A careful search pays where each gradient costs n evaluations.
      slack: source.kind === "given" ? 9 : 1.25,
    });
    if (trial && isLast?.(line.f - trial.evaluation.f)) return trial;
    if (!trial || !(yield* this.moveTo(trial.x, trial.evaluation))) return undefined;
    this.learn(here);
    return trial;
  }

  private learn(from: Iterate): void {
    const s = subtract(this.here.x, from.x);
    const y = subtract(this.here.g, from.g);
    if (dot(s, y) > -1e-10 * dot(s, from.g)) {
      this.model.update(s, y);
      this.updates++;
    }
  }
}

export function record(descent: Descent, step: string, stepSize?: number): Iteration {
  const { x, evaluation } = descent.here;
  const quantities = { "‖g‖∞": maxNorm(descent.projected()), gradient: descent.source.kind };
  return { kind: "iteration", step, x, f: evaluation.f, stepSize, quantities };
}
