import { evaluateAll, type Iteration, type Sample, type Search } from "../../../core/search";
import type { SolverContext } from "../../../core/solver";
import type { Task } from "../../../core/task";
import { square } from "../../../linalg/power";
import type { Random } from "../../../linalg/random";
import { allFinite, clamp, newVector, type Vector } from "../../../linalg/vector";
import type { Basis } from "../../../numerics/basis";
import { Frame } from "../../../numerics/interpolation/frame";
import { type Step, Subproblem } from "../../../numerics/interpolation/subproblem";
import { type FarSample, Surrogate } from "../../../numerics/interpolation/surrogate";
import { sizeOf } from "../../../numerics/scale/axis";
import type { Stencil } from "../../../numerics/scale/stencil";

/** Ratios of the true to the predicted decrease, below which a step is poor and above which good. */
const POOR = 0.1;
const GOOD = 0.7;
const SHRINK = 0.6;
/** The resolution falls by this factor at a time, and the radius after a short step. */
const REFINEMENT = 10;
/** A value this many times the promised decrease away would swamp all that the model knows. */
const OUTLIER = 1e10;
/** A short step is believed once this many errors in a row are small beside the curvature. */
const TRUSTED_ERRORS = 3;
/** The frame is fitted again once the radius leaves this range, or is this many times from its origin. */
const RADII = [0.03, 10];
const MOST_DRIFT = 30;
/** A sample is far beyond this many times the resolution, and twice the radius. */
const FAR = 20;
/** The finest relative resolution that leaves points a few units in the last place apart. */
const ROUNDING = 1e-15;
// The next three are NEWUOA's.
/** A radius within this factor of the resolution becomes it. */
const NEAR_RESOLUTION = 1.5;
/** Errors below this share of the curvature over the resolution cannot hide a decrease. */
const HARMLESS_ERROR = 0.125;
/** Points within this share of the radius, or of a far one's distance, count as near. */
const NEAR = 0.1;
/** A step on the region's edge may exceed the radius by rounding. */
const ON_EDGE = 1.01;
/** The distances of extra points vary by this share, so that no two rounds repeat one. */
const JITTER = 0.3;
/** Past this many variables the refit period grows faster than n, by at most so many steps. */
const LAZY_REFITS = { from: 5, most: 10 };
/** The set holds at most 1.6 times a quadratic's coefficients, and 4n + 1, and 2n + 13 points. */
const CAPACITIES = [
  (n: number): number => Math.round(0.8 * (n + 1) * (n + 2)),
  (n: number): number => 4 * n + 1,
  (n: number): number => 2 * n + 13,
];

/** More points learn curvature sooner, but the work per step grows as their square. */
function capacityFor(n: number): number {
  return Math.min(...CAPACITIES.map((limit) => limit(n)));
}

/** Refitting is most of the solver's own work, so larger problems do it less often. */
function refitPeriodFor(n: number): number {
  return n + clamp(n - LAZY_REFITS.from, 0, LAZY_REFITS.most);
}

/**
 * A trust-region descent on interpolation models, with Powell's two radii: steps are bounded by the
 * radius, which never falls below the resolution, and the resolution is refined only once a model
 * built from nearby points can find no more decrease.
 */
export class Descent {
  private readonly task: Task;
  private readonly workers: number;
  private readonly random: Random;
  /** The axis along which the next extra point lies. */
  private axis = 0;
  private readonly frame: Frame;
  private readonly surrogate: Surrogate;
  private readonly subproblem: Subproblem;
  /** Both in the frame's present unit. */
  private radius = 1;
  private resolution = 1;
  private extents: Vector;
  private readonly steps: Vector;
  private readonly region: Vector;
  /** The last iteration's trial point, where the model promised a decrease and f rose. */
  rejected: Sample | undefined;
  /** After a step too short to take: the decrease that the model promises, or its errors may hide. */
  doubt = Infinity;
  /** The model's errors on the samples since the last step longer than the resolution. */
  private errors: number[] = [];

  constructor(
    { task, workers, random }: SolverContext<unknown>,
    { points, steps }: Pick<Stencil, "points" | "steps">,
    basis?: Basis,
  ) {
    [this.task, this.workers, this.random] = [task, workers, random];
    const samples = points.map(({ x, evaluation: { f } }) => ({ x, f }));
    this.frame = new Frame(samples[0].x, steps, basis);
    const capacity = Math.max(capacityFor(task.n), samples.length);
    this.surrogate = new Surrogate(this.frame, samples, capacity);
    this.subproblem = new Subproblem(task, this.frame);
    this.steps = steps;
    this.extents = this.frame.extents();
    this.region = newVector(task.n);
  }

  get best(): Sample {
    return this.surrogate.best;
  }

  /** The resolution, as a share of the stencil's steps. */
  get depth(): number {
    return this.frame.unit * this.resolution;
  }

  /** The frame's axes, which follow the curvature. */
  basis(): Basis {
    return this.frame.basis();
  }

  /** Goes to a finer resolution. False where it is already within the relative tolerance. */
  refine(tolerance: number): boolean {
    const { task, extents, resolution, steps } = this;
    const resolved = this.best.x.every((x, i) => {
      const size = sizeOf(x, task.start[i], steps[i]);
      const finest = Math.max(tolerance * size, ROUNDING * Math.max(size, Math.abs(x)));
      return extents[i] * resolution <= Math.max(finest, task.granularity[i]);
    });
    if (resolved) return false;
    this.radius = 0.5 * this.resolution;
    this.resolution /= REFINEMENT;
    this.errors = [];
    return true;
  }

  /** Iterates at ever finer resolutions, down to the relative tolerance or until it is `enough`. */
  *run(tolerance: number, isEnough = (): boolean => false): Search<void> {
    for (;;) {
      const goesOn = yield* this.iterate();
      if (!goesOn && (isEnough() || !this.refine(tolerance))) return;
    }
  }

  /** One iteration. False where nothing more is to be had at this resolution. */
  *iterate(): Search<boolean> {
    const { surrogate } = this;
    this.keepFrameFitted();
    this.rejected = undefined;
    this.doubt = Infinity;
    const { best: from, warp } = surrogate;
    const step = this.subproblem.solve(surrogate.model(), from.x, this.radius);
    if (!(step.length >= 0.5 * this.resolution && step.decrease > 0 && allFinite(step.x))) {
      return yield* this.afterShortStep(step);
    }
    const samples =
      this.workers > 1
        ? yield* this.evaluateWithExtraPoints(step)
        : [{ x: step.x, f: (yield step.x).f }];
    const { f } = samples[0];
    const ratio = f < Infinity ? (warp.apply(from.f) - warp.apply(f)) / step.decrease : -Infinity;
    const finest = this.radius <= this.resolution;
    if (ratio <= POOR) this.setRadius(SHRINK * step.length);
    else this.setRadius(Math.max(SHRINK * this.radius, (ratio > GOOD ? 2 : 1) * step.length));
    if (f > from.f && f < Infinity) this.rejected = samples[0];
    const ceiling = warp.apply(from.f) + OUTLIER * step.decrease;
    for (const sample of samples) {
      if (warp.apply(sample.f) < ceiling) this.take(sample);
    }
    if (step.length > ON_EDGE * this.resolution || f === Infinity) this.errors.length = 0;
    yield this.row(f < from.f ? "model step" : "rejected step", ratio);
    if (ratio > POOR) return true;
    // With several workers, the next step's extra points mend the geometry at no extra wait.
    if (this.workers > 2) return ratio > 0 || !finest || this.farSamples(1).length > 0;
    return (yield* this.improveGeometry()) || ratio > 0 || !finest;
  }

  /** The model's minimum is nearer than the resolution: that is believed, or put to the test. */
  private *afterShortStep({ curvature, decrease }: Step): Search<boolean> {
    const { errors, resolution } = this;
    this.setRadius(this.radius / REFINEMENT);
    const negligible = HARMLESS_ERROR * curvature * square(resolution);
    const error =
      errors.length >= TRUSTED_ERRORS ? Math.max(...errors.slice(-TRUSTED_ERRORS)) : Infinity;
    // An error e over the resolution ρ is one of e / ρ in the slope.
    this.doubt = this.surrogate.unit * (decrease + square(error / resolution) / curvature);
    if (error <= negligible) return false;
    return (yield* this.improveGeometry()) || this.radius > resolution;
  }

  /**
   * Evaluates the step and fills the other workers: up to half with points that replace far
   * samples, and the rest with points around the step's end, which the next model will need.
   */
  private *evaluateWithExtraPoints({ x, length }: Step): Search<Sample[]> {
    const { workers, task, random } = this;
    const far = this.farSamples((workers - 1) >> 1);
    const points = [x, ...far.map((item) => this.replacementFor(item))];
    const spread = Math.max(length, this.resolution);
    while (points.length < Math.min(workers, 2 * task.n + 2)) {
      const offset = newVector(task.n);
      offset[this.axis++ % task.n] =
        spread * random.uniform(1 - JITTER, 1 + JITTER) * (random.integer(2) ? 1 : -1);
      points.push(this.frame.moved(x, offset));
    }
    const samples = (yield* evaluateAll(points)).map(({ f }, k) => ({ x: points[k], f }));
    for (const { sample } of far) this.retire(sample);
    return samples;
  }

  private setRadius(radius: number): void {
    this.radius = radius <= NEAR_RESOLUTION * this.resolution ? this.resolution : radius;
  }

  private take(sample: Sample): void {
    this.errors.push(this.surrogate.add(sample, Math.max(NEAR * this.radius, this.resolution)));
  }

  /** Refits periodically, or sooner where the region has left the frame's scale or origin. */
  private keepFrameFitted(): void {
    const { surrogate, radius } = this;
    const stale = surrogate.age >= refitPeriodFor(this.task.n);
    if (!stale && radius > RADII[0] && radius < RADII[1] && surrogate.drift < MOST_DRIFT * radius)
      return;
    surrogate.refit(radius);
    this.resolution /= radius;
    this.radius = 1;
    this.extents = this.frame.extents();
  }

  private farSamples(count: number): FarSample[] {
    return this.surrogate.beyond(Math.max(2 * this.radius, FAR * this.resolution), count);
  }

  /** The near point that the samples other than this one say least about. */
  private replacementFor({ sample, distance }: FarSample): Vector {
    const { subproblem, best } = this;
    const length = Math.max(Math.min(NEAR * distance, 0.5 * this.radius), this.resolution);
    const lagrange = this.surrogate.lagrange(sample);
    const down = subproblem.solve(lagrange, best.x, length, 1);
    lagrange.negate();
    const up = subproblem.solve(lagrange, best.x, length, 1);
    return (up.decrease > down.decrease ? up : down).x;
  }

  /** Drops a far sample, unless the set has yet to grow to its least size. */
  private retire(sample: Sample): void {
    if (this.surrogate.size > 2 * this.task.n) this.surrogate.drop(sample);
  }

  /** Replaces the farthest samples, one for each worker. False where none is far. */
  private *improveGeometry(): Search<boolean> {
    const { surrogate } = this;
    const far = this.farSamples(this.workers);
    if (far.length === 0) return false;
    const points = far.map((item) => this.replacementFor(item));
    (yield* evaluateAll(points)).forEach(({ f }, k) => {
      this.retire(far[k].sample);
      const { size } = surrogate;
      if (f < Infinity) this.take({ x: points[k], f });
      // Without a newcomer the same point would be asked for again.
      if (surrogate.size === size) surrogate.drop(far[k].sample);
    });
    yield this.row("geometry step");
    return true;
  }

  private row(step: string, ratio = NaN): Iteration {
    const { best, region, extents } = this;
    const { unit } = this.frame;
    for (let i = 0; i < region.length; i++) region[i] = extents[i] * this.radius;
    return {
      kind: "iteration",
      step,
      x: best.x,
      f: best.f,
      stepSize: unit * this.radius,
      quantities: { resolution: unit * this.resolution, ratio, points: this.surrogate.size },
      region,
    };
  }
}
