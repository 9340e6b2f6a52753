import type { KnownPoint } from "../../../core/archive";
import { type Evaluation, evaluateConstraints, type Search } from "../../../core/search";
import type { Task } from "../../../core/task";
import { identity, type Matrix, transpose, transposeTimes } from "../../../linalg/matrix";
import { Packed } from "../../../linalg/packed";
import {
  allFinite,
  copyOf,
  newVector,
  norm,
  shifted,
  subtract,
  type Vector,
} from "../../../linalg/vector";
import { differences, gradient, hasGradient } from "../../../numerics/derivatives";
import {
  CENTRAL_STEP,
  offsetsWithin,
  type Probe,
  slopeThrough,
} from "../../../numerics/differences";
import { updateSr1 } from "../../../numerics/quasi-newton";
import { Frame } from "../../../numerics/regression/frame";
import { VectorQuadratic } from "../../../numerics/regression/vector-quadratic";
import type { Scaling } from "../../../numerics/scale/scaling";
import { constraintValues } from "../../../numerics/violation";
import type { LocalModel, Models } from "../models/models";

/** With f's slope weighted to 1, the first Hessian has at least this curvature. */
const LEAST_CURVATURE = 0.01;
/** An update is skipped where the step is this near to a right angle with it. */
const LEAST_COSINE = 1e-4;
/** Measured slopes are sure, so the scales follow them faster than fitted ones. */
const PACE = 0.5;
/** With a sound Hessian, gains shrink fast. After so many in a row that keep this share, it is dropped. */
const MOST_TIMID = 4;
const TIMID_GAIN = 0.5;

/** Whether slopes cost no evaluations: f's are given, and the constraints are functions of their own. */
export function hasFreeSlopes(task: Task): boolean {
  const keys = ["constraints", "equalities"] as const;
  return (
    hasGradient(task) && keys.every((key) => !task.outputs?.[key] || task.functions.includes(key))
  );
}

/** Linear models from gradients, with symmetric rank-one updates of the Lagrangian's Hessian. */
export class QuasiNewtonModels implements Models {
  readonly weights: Vector;
  readonly squares = 0;
  multipliers: Vector | undefined;
  /** The outputs' gradients and where they were taken. These and the Hessian are in the user's units. */
  private linearized: { x: Vector; rows: Matrix } | undefined;
  /** What the last step showed, in scaled variables. */
  private curvature = 0;
  private lastGain = 0;
  private timidSteps = 0;

  constructor(
    private readonly task: Task,
    public centre: KnownPoint,
    readonly scaling: Scaling,
    private hessian?: Matrix,
  ) {
    this.weights = newVector(outputsOf(centre.evaluation).length).fill(1);
  }

  add(point: KnownPoint, better: boolean): boolean {
    if (better) this.centre = point;
    return better;
  }

  /** After a steep fall the Hessian is far too large, and one update mends only one direction. */
  noteStep(gain: number, hasReachedMinimum: boolean): void {
    const isTimid = hasReachedMinimum && gain > TIMID_GAIN * this.lastGain;
    this.timidSteps = isTimid ? this.timidSteps + 1 : 0;
    this.lastGain = gain;
    if (this.timidSteps > MOST_TIMID) [this.hessian, this.timidSteps] = [undefined, 0];
  }

  *prepare(): Search<boolean> {
    const { linearized, centre, scaling, weights } = this;
    if (linearized?.x === centre.x) return true;
    const columns = yield* hasFreeSlopes(this.task) ? this.freeSlopes() : this.differences();
    if (!columns) return false;
    this.linearized = { x: centre.x, rows: transpose(columns) };
    if (!linearized) return true;
    this.learn(subtract(centre.x, linearized.x), linearized.rows, this.linearized.rows);
    const effects = scaling.values.map((size, i) => size * norm(entrywise(columns[i], weights)));
    scaling.adapt(centre.x, effects, PACE);
    return true;
  }

  model(): LocalModel {
    const { task, centre, weights } = this;
    const scale = this.scaling.values;
    const slopes = Packed.of(this.linearized!.rows.map((row) => entrywise(row, scale)));
    const hessian = Packed.of(
      this.hessian ? inUnits(this.hessian, scale) : identity(task.n, 1 / weights[0]),
    );
    return {
      frame: new Frame(task, centre.x, scale),
      values: entrywise(copyOf(outputsOf(centre.evaluation)), weights),
      quadratic: VectorQuadratic.linear(slopes, hessian, copyOf(weights)),
      curvature: weights[0] * this.curvature,
      reach: 0,
    };
  }

  private learn(s: Vector, before: Matrix, after: Matrix): void {
    const { weights, multipliers } = this;
    const factors = weights.map((weight, j) => ((multipliers?.[j] ?? 0) * weight) / weights[0]);
    factors[0] = 1;
    const y = subtract(transposeTimes(after, factors), transposeTimes(before, factors));
    // In scaled variables, as the test for skipping an update needs.
    const scale = this.scaling.values;
    const [step, change] = [s.map((move, i) => move / scale[i]), entrywise(y, scale)];
    this.curvature = norm(change) / norm(step);
    const first = Math.max(this.curvature, LEAST_CURVATURE / weights[0]);
    const hessian = this.hessian ? inUnits(this.hessian, scale) : identity(s.length, first);
    updateSr1(hessian, step, change, LEAST_COSINE);
    this.hessian = inUnits(
      hessian,
      scale.map((size) => 1 / size),
    );
  }

  /** Row i holds the outputs' slopes along variable i. */
  private differences(): Search<Matrix | undefined> {
    const { task, centre, scaling, weights } = this;
    // The increment that balances truncation against the rounding of f and of x.
    const size = Math.max(1, Math.abs(centre.evaluation.f) * (this.linearized ? weights[0] : 0));
    const step = (i: number): number =>
      scaling.values[i] *
      Math.sqrt(Number.EPSILON * Math.max(size, Math.abs(centre.x[i]) / scaling.values[i]));
    return differences(task, centre.x, centre.evaluation, outputsOf, { step });
  }

  /** The same from the user's gradient, and central differences of the constraints alone. */
  private *freeSlopes(): Search<Matrix | undefined> {
    const { task, scaling, weights } = this;
    const { x, evaluation } = this.centre;
    const g = yield* gradient(task, x, evaluation);
    if (!g) return undefined;
    const columns: Matrix = [];
    for (let i = 0; i < task.n; i++) {
      const probes: Probe[] = [];
      for (const offset of offsetsWithin(task, x, i, CENTRAL_STEP * scaling.values[i])) {
        const probe = shifted(x, i, offset);
        const found = yield* evaluateConstraints(probe);
        if (outputsOf(found).length === weights.length) {
          probes.push({ offset: probe[i] - x[i], evaluation: found });
        }
      }
      if (probes.length === 0) return undefined;
      const slopes = (key: "constraints" | "equalities"): number[] =>
        evaluation[key].map((_, j) => slopeThrough(evaluation, probes, (e) => e[key][j]));
      columns.push(Float64Array.of(g[i], ...slopes("equalities"), ...slopes("constraints")));
    }
    return columns.every(allFinite) ? columns : undefined;
  }
}

function outputsOf(evaluation: Evaluation): number[] {
  return [evaluation.f].concat(constraintValues(evaluation));
}

function inUnits(hessian: Matrix, scale: Vector): Matrix {
  return hessian.map((row, i) => row.map((entry, j) => entry * scale[i] * scale[j]));
}

function entrywise(a: Vector, b: Vector): Vector {
  return a.map((entry, i) => entry * b[i]);
}
