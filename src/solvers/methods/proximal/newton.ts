import type { KnownPoint } from "../../../core/archive";
import { converged, type Ending, type Search, stalled } from "../../../core/search";
import type { Task } from "../../../core/task";
import { identity, type Matrix } from "../../../linalg/matrix";
import { distance, scaled, subtract, type Vector } from "../../../linalg/vector";
import { hasGradient, hessian } from "../../../numerics/derivatives";
import { updateBfgs } from "../../../numerics/quasi-newton";
import {
  changeAt,
  damped,
  madeConvex,
  type Model,
  type Scales,
  type Structure,
  withRidge,
} from "./model";
import { type Slopes, slopesAt } from "./slopes";

/** A step is shortened at most this often, by a factor of 2 to 10 each time. */
const MOST_TRIALS = 25;
/** Steps that need more damping than this show that the curvature must be measured again. */
const MOST_DAMPING = 100;
/** With residuals, a step that gains this share of f shows that Gauss-Newton's Hessian will do. */
const FAST_FALL = 0.2;
/** A model that foretells each gain to within this share needs no second look at its curvature. */
const ACCURATE = 1e-2;
/** Shares of f's first value: a gain that is none even where f tends to 0, and one that errors in the slopes can promise. */
const LEAST_GAIN = 1e-22;
const SLOPE_ERROR_GAIN = 1e-10;
/** The curvature is measured again after this many such steps in a row. */
const STALE_STEPS = 4;
/** Ratios of the true to the expected gain: below the first it is poor, and above the second fair. */
const POOR = 0.1;
const FAIR = 0.25;
/** The most that one step changes the damping. */
const DAMPING_FACTOR = 10;
/** Steps go on down to this share of fTolerance, as the last ones are cheap, or to so many roundings. */
const TOLERANCE_SHARE = 0.01;
const ROUNDINGS = 4;
/** Errors in the slopes can promise this many negligible gains. */
const FALSE_GAINS = 10;
/** Where f does not curve upward along a step, a model this much flatter lets the next be longer. */
const FLATTENING = 0.25;

/**
 * A proximal Newton-type method: each step minimizes a quadratic model of the smooth part under the
 * problem's exact structure. The Hessian is measured, and then follows by BFGS updates.
 */
export class ProximalNewton<P extends KnownPoint> {
  /** Whether slopes come from differences of second order, as the last ones do. */
  private precise: boolean;
  private isAccurate = true;
  private damping = 0;

  constructor(
    private readonly task: Task,
    private readonly structure: Structure<P>,
    private here: P,
    private readonly scales: Scales,
  ) {
    this.precise = scales.noise > 0;
  }

  *descend(): Search<Ending> {
    if (!this.here.evaluation.feasible) yield* this.project();
    let model = this.here.evaluation.feasible ? yield* this.freshModel() : undefined;
    for (let overdamped = 0, checked = Infinity; model;) {
      const from = this.here;
      const outcome = yield* this.step(model);
      const { f } = this.here.evaluation;
      if (outcome === "moved") {
        overdamped = this.damping > MOST_DAMPING ? overdamped + 1 : 0;
        const isStale = overdamped > 0 && overdamped % STALE_STEPS === 0;
        model = yield* isStale ? this.freshModel() : this.updated(model, from);
        continue;
      }
      // Swaps need the curvature where they are made, and updates leave much of it as it was.
      const mayMissSwap = this.task.cardinality !== undefined && !this.isAccurate;
      if (checked === Infinity || (mayMissSwap && checked - f > this.falseGain())) {
        [this.precise, checked] = [true, f];
        model = yield* this.freshModel(mayMissSwap ? undefined : model.b);
      } else if (outcome === "settled") {
        return converged("A quadratic model of f finds no better point with this structure.");
      } else return stalled("The models stopped fitting: f may be noisy, or have a kink.");
    }
    return stalled("The function fails right beside the best point.");
  }

  /** Moves to the nearest point that has the structure. */
  private *project(): Search<void> {
    const { x } = this.here;
    const found = yield* this.structure.step(
      { x, g: scaled(x, 0), b: identity(x.length) },
      this.here,
    );
    if (found && !found.evaluation.failed) this.here = found;
  }

  private *step(model: Model): Search<"moved" | "settled" | "misled"> {
    const from = this.here;
    const { f, smooth } = from.evaluation;
    let isMisled = false;
    for (let trial = 0; trial < MOST_TRIALS; trial++) {
      const { damping } = this;
      const next = yield* this.structure.step(damped(model, damping), from);
      if (!next) break;
      const { evaluation: found, x } = next;
      const isValid = found.feasible && !found.failed;
      // The regularizer's change is exact, so only that of the smooth part can disappoint.
      const expected = isValid
        ? f - smooth - (found.f - found.smooth) - changeAt(model, x)
        : Infinity;
      const isBetter = isValid && found.f < f;
      if (isBetter) {
        this.here = next;
        const step = damping > 0 ? "damped step" : "Newton step";
        const stepSize = distance(x, from.x);
        yield { kind: "iteration", step, x, f: found.f, stepSize, quantities: { damping } };
      }
      if (expected <= this.negligible()) {
        if (trial > 0 || damping === 0) return isMisled ? "misled" : "settled";
        // Damping that is left from earlier steps must not pass for convergence.
        this.damping = 0;
        if (isBetter) return "moved";
        continue;
      }
      const ratio = isValid ? (f - found.f) / expected : -2;
      this.isAccurate &&= Math.abs(ratio - 1) < ACCURATE || expected < this.falseGain();
      // Errors in the slopes can lead on for ever, by ever smaller gains.
      if (isBetter && ratio < POOR && expected < this.falseGain())
        return isMisled ? "misled" : "settled";
      if (isBetter) {
        if (ratio > FAIR) this.damping = damping > 0.5 ? damping / DAMPING_FACTOR : 0;
        return "moved";
      }
      const isSwap =
        this.task.cardinality !== undefined && x.some((v, i) => v === 0 && from.x[i] !== 0);
      // A swap reaches far, so that it may fail on any function.
      isMisled ||= !isSwap && expected > this.falseGain();
      this.damping = (1 + damping) * Math.min(2 - ratio, DAMPING_FACTOR) - 1;
    }
    return "misled";
  }

  /** A gain that is not worth a step. */
  private negligible(): number {
    const { fTolerance, range, noise } = this.scales;
    const share = Math.max(TOLERANCE_SHARE * fTolerance, ROUNDINGS * Number.EPSILON);
    return Math.max(share * Math.abs(this.here.evaluation.f), LEAST_GAIN * range, noise);
  }

  /** The gain that errors in the slopes can promise falsely. */
  private falseGain(): number {
    return FALSE_GAINS * this.negligible() + SLOPE_ERROR_GAIN * this.scales.range;
  }

  private *freshModel(known?: Matrix): Search<Model | undefined> {
    const { task, here } = this;
    this.damping = 0;
    const slopes = yield* this.slopes(known);
    if (!slopes) return undefined;
    const { g, squares } = slopes;
    if (known) return { x: here.x, g, b: known };
    this.isAccurate = true;
    if (squares) return this.modelOf(g, squares());
    // Differences of a gradient would leave the atoms' hull.
    const isGiven =
      task.functions.some((key) => key === "hessian" || key === "hessianProduct") ||
      (hasGradient(task) && !task.atoms);
    const given = isGiven ? yield* hessian(task, { ...here, g }) : undefined;
    return this.modelOf(g, madeConvex(given ?? (yield* this.structure.curvature(here, g))));
  }

  private *updated(old: Model, from: P): Search<Model | undefined> {
    const slopes = yield* this.slopes(old.b);
    if (!slopes) return undefined;
    const { x, evaluation } = this.here;
    const { g, squares } = slopes;
    const isFast = evaluation.smooth < (1 - FAST_FALL) * from.evaluation.smooth;
    if (squares && isFast) return this.modelOf(g, squares());
    const isCurved = updateBfgs(old.b, subtract(x, old.x), subtract(g, old.g));
    return this.modelOf(g, isCurved ? old.b : old.b.map((row) => scaled(row, FLATTENING)));
  }

  private slopes(b?: Matrix): Search<Slopes | undefined> {
    const { task, here, structure, precise } = this;
    return slopesAt(task, here, (outputs) => structure.slopes(here, outputs, precise, b));
  }

  /** A variable without curvature gets as much as makes it move by its own size. */
  private modelOf(g: Vector, b: Matrix): Model {
    const { x } = this.here;
    const least = g.map((slope, i) => {
      const size = Math.max(Math.abs(x[i]), this.scales.sizes[i]);
      return (Math.abs(slope) || this.scales.range / size) / size;
    });
    return { x, g, b: withRidge(b, least) };
  }
}
