import type { KnownPoint } from "../../../core/archive";
import type { NoiseEstimate } from "../../../core/noise/draws";
import { evaluateAll, type Search } from "../../../core/search";
import type { SolverContext } from "../../../core/solver";
import { symmetricEigen } from "../../../linalg/eigen";
import { identity, type Matrix } from "../../../linalg/matrix";
import { factorQr } from "../../../linalg/qr";
import { clamp, scaled, type Vector } from "../../../linalg/vector";
import { valueAt } from "../../../numerics/quadratic";
import { Restoration } from "../../../numerics/restoration";
import { constraintValues } from "../../../numerics/violation";
import { Ellipsoid } from "./ellipsoid";
import { type Fit, fitWithin } from "./fit";
import { stepOf } from "./step";

/** How far f should rise over one radius, in standard deviations of the noise: at first, and least. */
const FIRST_RISE = 10;
const LEAST_RISE = 0.5;
/** The rise falls by the first factor where a quadratic fits badly, and else recovers by the second. */
const MISFIT_FACTOR = 0.6;
const RECOVERY_FACTOR = 1.1;
/** Far from the minimum, the region keeps up with the steps: f rises by this times the last drop. */
const RISE_PER_DROP = 2;
/** The most times that a step is doubled or halved. */
const MOST_TRIALS = 4;
/** Points on two shells tell curvature from level, and show what a quadratic cannot follow. */
const SHELLS = [1, 0.6];
/** A round has at least this many points. */
const LEAST_ROUND = 6;
/** The limits of an axis's change in one round. */
const MOST_SHRINKING = 0.1;
const MOST_STRETCHING = 2;
/** The ellipsoid may extend this many times its first widths, or half the box. */
const MOST_REACH = 100;
/** A difference of this many standard errors is no luck. */
export const SIGNIFICANT = 3;
/** Where more than this share of a round fails, the region shrinks. */
const MOST_FAILING = 1 / 3;

/** Changes of f are in standard deviations of the noise. */
export interface Round {
  /** How many points the fit took. */
  count: number;
  /** How far the step lowered f. */
  gain: number;
  /** What the errors of the fitted slopes are expected to cost, for each variable. */
  regret: number;
}

/**
 * The method of response surfaces (after Box and Wilson, 1951). Each round samples an ellipsoid over
 * which f rises well above its noise, fits a quadratic to all points there, and moves to its minimum.
 */
export class ResponseSurface {
  readonly region: Ellipsoid;
  private readonly restoration: Restoration | undefined;
  private rise = FIRST_RISE;
  private rounds = 0;

  /** `widths` are the first half-widths. */
  constructor(
    private readonly context: SolverContext<unknown>,
    start: KnownPoint,
    widths: Vector,
  ) {
    const { task } = context;
    const reach = widths.map((width, i) =>
      Math.min(MOST_REACH * width, (task.upper[i] - task.lower[i]) / 2),
    );
    this.region = new Ellipsoid(task, start.x, widths, reach);
    const isConstrained = constraintValues(start.evaluation).length > 0;
    this.restoration = isConstrained ? new Restoration(task, widths) : undefined;
  }

  /**
   * Draws at least `size` points. Repeated ones tell the noise, unless it is `known`. Undefined where
   * too few have a value.
   */
  *round(size: number, known?: NoiseEstimate): Search<Round | undefined> {
    const { context, region } = this;
    const n = region.axes.length;
    const drawn = yield* evaluateAll([
      region.centre.slice(),
      ...this.design(size).map((z) => region.pointAt(z)),
    ]);
    const keepsFailing = drawn.filter(({ failed }) => failed).length > MOST_FAILING * drawn.length;
    const fit = fitWithin(context.archive, region, known);
    if (!fit) {
      if (keepsFailing) region.reshape(identity(n), new Float64Array(n).fill(MISFIT_FACTOR));
      return undefined;
    }
    const { models, noise, count } = fit;
    const { z, curvature } = stepOf(context.task, region, models);
    const [level, luck] = [models.objective.constant, SIGNIFICANT * noise];
    const { x, evaluation: there } = yield* this.searchAlong(z, level, luck);
    const [{ feasible: wasFeasible }] = drawn;
    const isWorse = wasFeasible && there.f > level + luck;
    const accepted = !there.failed && !isWorse && (there.feasible || !wasFeasible);
    const drop = accepted && there.f < level - luck ? level - there.f : 0;
    const f = drop > 0 ? there.f : accepted ? valueAt(models.objective, z) : level;
    if (accepted) region.centre = x;
    const factor = fit.misfits || keepsFailing || isWorse ? MISFIT_FACTOR : RECOVERY_FACTOR;
    this.rise = clamp(this.rise * factor, LEAST_RISE, FIRST_RISE);
    const most = keepsFailing ? MISFIT_FACTOR : fit.misfits ? 1 : MOST_STRETCHING;
    this.adapt(curvature, fit, Math.max(this.rise, (RISE_PER_DROP * drop) / noise), most);
    const step = accepted ? "surface step" : "rejected step";
    yield { kind: "iteration", step, x: region.centre, f, quantities: { noise, points: count } };
    // A slope's variance is about n·noise²/count. Half of that over the curvature is lost to chance.
    return { count, gain: (level - f) / noise, regret: n / (4 * count * this.rise) };
  }

  /** Opposite points along orthogonal directions: the axes, and later random ones, whose errors cancel. */
  private design(size: number): Vector[] {
    const { random, workers } = this.context;
    const n = this.region.axes.length;
    const round = this.rounds++;
    const pairAlong = (v: Vector, radius: number): Vector[] =>
      [radius, -radius].map((t) => scaled(v, t));
    if (round === 0) return identity(n).flatMap((axis) => pairAlong(axis, 1));
    const frames = Math.ceil(Math.max(LEAST_ROUND, size, workers) / (2 * n));
    return Array.from({ length: frames }, (_, k) => {
      const { q } = factorQr(Array.from({ length: n }, () => random.normalVector(n)));
      return q.flatMap((v, j) => pairAlong(v, SHELLS[(round + k + j) % SHELLS.length]));
    }).flat();
  }

  /** Doubles a step for as long as that clearly lowers f, and halves one that clearly raises it. */
  private *searchAlong(z: Vector, level: number, luck: number): Search<KnownPoint> {
    let best = yield* this.visit(z);
    const factor = best.evaluation.f < level - luck ? 2 : 1 / 2;
    for (let k = 1, length = factor; k <= MOST_TRIALS; k++, length *= factor) {
      if (factor < 1 && best.evaluation.f <= level + luck) break;
      const next = yield* this.visit(scaled(z, length));
      const { f, feasible } = next.evaluation;
      if (factor > 1 && !(feasible && f < best.evaluation.f)) break;
      best = next;
    }
    return best;
  }

  private *visit(z: Vector): Search<KnownPoint> {
    const wanted = this.region.pointAt(z);
    const x = this.restoration ? (yield* this.restoration.restore(wanted)).x : wanted;
    return { x, evaluation: yield x };
  }

  /** Reshapes the region so that f rises alike along every axis. `most` limits their stretching. */
  private adapt(curvature: Matrix, fit: Fit, rise: number, most: number): void {
    const { values, vectors } = symmetricEigen(curvature);
    // A change within the fit's error says little, so it is followed only in part.
    const error = fit.models.leastCurvature;
    const wanted = 2 * rise * fit.noise;
    const factors = values.map((value) =>
      clamp(Math.sqrt((wanted + error) / (Math.abs(value) + error)), MOST_SHRINKING, most),
    );
    this.region.reshape(vectors, factors);
  }
}
