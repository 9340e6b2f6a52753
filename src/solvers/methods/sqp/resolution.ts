import { power } from "../../../linalg/power";
import { clamp } from "../../../linalg/vector";
import type { LocalModel } from "../models/models";
import type { Merit } from "./merit";

/** Steps longer than this share of the scales show how much f varies. */
const WIDE = 0.01;
/** Curvature counts toward the range up to this many times the slope. More may be a pole's. */
const WIDEST_RANGE = 100;
/** A gain below this share of f is not worth a call. It leaves x about six digits. */
const NEGLIGIBLE = 1e-11;
/** A negligible gain should be below this share of f, or near 0 of its fall, counted up to 1. */
const INFLATED = 1e-10;
/** Where f tends to 0, it counts as this share of its range. */
const LEAST_SIZE = 1e-4;
/** Steps that promise less than this share of the range are the tail of a descent. */
const TAIL = 1e-7;
/** In a long tail f counts as up to this many times its range, if it has fallen ten times that. */
const LARGEST_SIZE = 1e3;
/** Over kinks and noise, curvature seems to grow without limit as the points draw together. */
const ROUGH_CURVATURE = 1e3;
/** No curvature that is not rough can make the gain from this share of the range negligible. */
const STATIONARY_SLOPE = 1e-3;
/** On measured slopes, a step this short misses by at most this share of the range per length. */
const SHORT = 1e-4;
const SMOOTH_ERROR = 0.02;
/** At so short a radius roughness ends a descent, on measured slopes after so many misses. */
const MOST_MISSES = 3;
/** Slopes are checked over this share of the scales, or more where rounding calls for it. */
const FINEST_PROBE = 1e-6;
/** A step on measured slopes lengthens the tail as much as this many times n + 1 on fitted ones. */
const MEASURED_STEP = 0.3;
/**
 * With the user's gradient a step costs one call, and small gains may only mean that the updates
 * have yet to learn a flat direction. So less is negligible, and the tail grows more slowly.
 */
const EXACT = { share: 0.01, step: 0.1 };
/** With each such multiple, what counts as small grows by this factor. */
const TAIL_GROWTH = 10;
/** A value is good to about this many units in its last place. */
export const ROUNDINGS = 4;
/** Rounding and the errors of differences may decide up to this many negligible gains. */
const UNCERTAIN_GAINS = 100;
/** The second differences of a check's probes stand this many times above rounding. */
const ABOVE_ROUNDING = 1e3;
/** Slopes from differences are good to about this angle. */
export const SLOPE_ACCURACY = 1e-7;
/** Errors in the slopes part the normals of redundant constraints by angles in this range. */
const REDUNDANT_ANGLES = [1e-6, 0.1] as const;

/** What a step promised, and by how much its models missed that. */
export interface StepOutcome {
  length: number;
  expected: number;
  error: number;
}

/**
 * What counts as small in a descent. All is judged against the range of f, its change over a step
 * of the variables' scales, so that neither a factor nor an offset of f matters.
 */
export class Resolution {
  /** The length of the tail, in multiples of n + 1 steps on fitted models. */
  tail = 0;
  /** Whether some constraint has seemed to follow from the others. */
  hasRedundancy = false;
  /** How far f has moved from its first value. This and the range are in the user's units. */
  fall = 0;
  private unweightedRange = 0;
  private hasMissed = false;
  private tinyMisses = 0;

  /** `isExact` where the slopes are the user's own. */
  constructor(
    private readonly firstValue: number,
    private readonly isExact = false,
  ) {}

  /** Takes in the models for a step of this length. */
  observe({ curvature }: LocalModel, length: number, merit: Merit): void {
    this.fall = Math.abs(this.firstValue - merit.value);
    if (length < WIDE) return;
    this.unweightedRange = clamp(curvature, 1, WIDEST_RANGE) / merit.objectiveWeight;
  }

  judge({ errors, quadratic }: LocalModel, step: StepOutcome, merit: Merit): void {
    if (step.expected < TAIL * this.range(merit))
      this.tail += errors ? 1 / (quadratic.n + 1) : this.isExact ? EXACT.step : MEASURED_STEP;
    if (errors || step.length > SHORT || !(step.error < Infinity)) return;
    const allowed = SMOOTH_ERROR * (this.tailRange(merit) + merit.penalty) * step.length;
    this.hasMissed = step.error > allowed + this.nearlyNegligible(merit);
    if (this.hasMissed) this.tinyMisses++;
  }

  /** Whether f or a constraint seems to have noise or a kink, or a gradient to be wrong. */
  isRough({ curvature, errors }: LocalModel, merit: Merit): boolean {
    return errors ? curvature > ROUGH_CURVATURE * this.range(merit) : this.hasMissed;
  }

  /** Whether no doubt of that is left, so that smaller steps would be wasted. */
  isHopeless(model: LocalModel, radius: number, merit: Merit): boolean {
    const isSure = model.errors ? radius < SHORT : this.tinyMisses >= MOST_MISSES;
    return isSure && this.isRough(model, merit);
  }

  /** Whether a slope of the weighted f is too large for a minimum. */
  isSteep(slope: number, merit: Merit): boolean {
    return slope > STATIONARY_SLOPE * this.tailRange(merit);
  }

  /** A gain in the weighted f that is not worth a call. */
  negligible(merit: Merit): number {
    const size = Math.max(this.leastSize(merit), Math.min(merit.size, this.range(merit)));
    return (
      (this.isExact ? EXACT.share : 1) * NEGLIGIBLE * size + ROUNDINGS * Number.EPSILON * merit.size
    );
  }

  /** Whether wild values or oversized scales have made a gain negligible that is not. */
  isInflated(merit: Merit): boolean {
    const seen = Math.max(merit.size, Math.min(this.fall, 1) * merit.objectiveWeight);
    return seen > 0 && this.negligible(merit) > INFLATED * seen;
  }

  nearlyNegligible(merit: Merit): number {
    return UNCERTAIN_GAINS * this.negligible(merit);
  }

  probeLength(merit: Merit, sizeOfX: number): number {
    const rounding = Number.EPSILON * Math.max(merit.size / this.range(merit), sizeOfX);
    return clamp(Math.sqrt(ABOVE_ROUNDING * rounding), FINEST_PROBE, WIDE);
  }

  /** Normals within this angle count as dependent. Their errors shrink with the radius. */
  parallelAngle(radius: number): number {
    return this.hasRedundancy ? clamp(radius, ...REDUNDANT_ANGLES) : SLOPE_ACCURACY;
  }

  private range(merit: Merit): number {
    return Math.max(1, this.unweightedRange * merit.objectiveWeight);
  }

  /** A flat minimum is only ever approached, so what counts as small grows as its tail drags on. */
  private leastSize(merit: Merit): number {
    const range = this.range(merit);
    const most = clamp(
      (this.fall * merit.objectiveWeight) / TAIL_GROWTH,
      range,
      LARGEST_SIZE * range,
    );
    return Math.min(LEAST_SIZE * range * power(TAIL_GROWTH, this.tail), most);
  }

  private tailRange(merit: Merit): number {
    return Math.max(this.range(merit), this.leastSize(merit));
  }
}
