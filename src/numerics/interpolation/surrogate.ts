import type { Sample } from "../../core/search";
import { power } from "../../linalg/power";
import { dot, newVector, norm, type Vector } from "../../linalg/vector";
import type { Expansion } from "./expansion";
import type { Frame } from "./frame";
import { Interpolation } from "./interpolation";
import { Warp } from "./warp";

const RIVALS = 3;
/** How many of the farthest samples are weighed when one must go. */
const CANDIDATES = 2;
/** The weight of a rival's past errors at each new sample. */
const MEMORY = 0.7;
/** Errors are held between this and its reciprocal, so that their logarithms are finite. */
const LARGEST_ERROR = 1e300;
/** Curvature below this share of the slope has no say in a step of unit length. */
const FAINT_CURVATURE = 0.2;
/** Where f is not positive, its root is measured from this share of the typical rise below it. */
const SHALLOW_ROOT = 0.1;

export interface FarSample {
  sample: Sample;
  distance: number;
}

/**
 * Rival models of f over the samples near the best one, each of another warp of its values. They
 * share one factorization, and the one that has lately predicted best is used.
 */
export class Surrogate {
  best: Sample;
  /** Samples taken since the last `refit`. */
  age = 0;
  private samples: Sample[];
  private readonly set: Interpolation;
  /** The best point, and scratch for another, in the frame. */
  private readonly centre: Vector;
  private readonly z: Vector;
  private warps: Warp[] = [];
  private readonly values: Vector;
  /** Each rival's discounted sum of log errors. */
  private readonly errors: Vector;
  /** Of warped values. */
  readonly unit: number;
  private leader = 0;
  private ageOfShape = Infinity;

  constructor(
    private readonly frame: Frame,
    samples: readonly Sample[],
    private readonly capacity: number,
  ) {
    const n = frame.origin.length;
    this.samples = [...samples];
    this.best = samples.reduce((a, b) => (b.f < a.f ? b : a));
    this.unit = power(2, Math.round(Math.log2(typicalRise(samples, this.best.f) || 1)));
    this.centre = new Float64Array(n);
    this.z = new Float64Array(n);
    this.set = new Interpolation(n, capacity + 1, RIVALS);
    this.values = new Float64Array(RIVALS);
    this.errors = new Float64Array(RIVALS);
    this.refit(1);
  }

  get size(): number {
    return this.samples.length;
  }

  /** How far the best point is from the frame's origin. */
  get drift(): number {
    return norm(this.centre);
  }

  get warp(): Warp {
    return this.warps[this.leader];
  }

  /** The leading model about the best point, in warped values. It holds until the next call. */
  model(): Expansion {
    return this.set.expand(this.leader, this.centre);
  }

  /** The Lagrange function of a sample, about the best point. It holds until the next call. */
  lagrange(sample: Sample): Expansion {
    return this.set.expandLagrange(this.samples.indexOf(sample), this.centre);
  }

  /** Up to `count` samples farther than `limit` from the best one, farthest first. */
  beyond(limit: number, count: number): FarSample[] {
    const squares = this.set.squaredDistances(this.centre);
    const far: FarSample[] = [];
    while (far.length < count) {
      const j = this.farthest(squares);
      if (!(squares[j] > limit * limit)) break;
      far.push({ sample: this.samples[j], distance: Math.sqrt(squares[j]) });
      squares[j] = -1;
    }
    return far;
  }

  private farthest(squares: Vector): number {
    let farthest = 0;
    for (let j = 1; j < this.samples.length; j++) if (squares[j] > squares[farthest]) farthest = j;
    return farthest;
  }

  /**
   * Takes a sample in, and gives the leading model's error there. A full set then loses a point that
   * is far, or implied by the others.
   */
  add(sample: Sample, nearby: number): number {
    const { set, warps, errors, values, z } = this;
    const added = this.insert(sample);
    const leadersError = Math.abs(values[this.leader] - set.predictions[this.leader]);
    for (let k = 0; k < warps.length; k++) {
      const error = Math.abs(values[k] - set.predictions[k]) / warps[k].slope(sample.f);
      errors[k] =
        MEMORY * errors[k] +
        Math.log(Math.min(error + 1 / LARGEST_ERROR, LARGEST_ERROR) || LARGEST_ERROR);
      if (k === 0 || errors[k] < errors[this.leader]) this.leader = k;
    }
    this.age++;
    this.ageOfShape++;
    if (sample.f < this.best.f) {
      this.best = sample;
      this.centre.set(z);
      if (!added) {
        this.samples.push(sample);
        this.refit(1);
      }
    }
    if (this.samples.length > this.capacity) this.drop(this.leastUseful(nearby));
    return leadersError;
  }

  drop(sample: Sample): void {
    const index = this.samples.indexOf(sample);
    if (index < 0 || sample === this.best) return;
    this.set.remove(index);
    this.samples.splice(index, 1);
  }

  private insert(sample: Sample): boolean {
    const { warps, values } = this;
    for (let k = 0; k < warps.length; k++) values[k] = warps[k].apply(sample.f);
    const added = this.set.add(this.frame.toLocal(sample.x, this.z), values);
    if (added) this.samples.push(sample);
    return added;
  }

  /** One of the farthest, but never the newest. Beyond `nearby`, distance counts to the eighth power. */
  private leastUseful(nearby: number): Sample {
    const { samples, set } = this;
    const squares = set.squaredDistances(this.centre);
    squares[samples.indexOf(this.best)] = squares[samples.length - 1] = -1;
    let choice = samples[0] === this.best ? 1 : 0;
    let highest = 0;
    for (let tried = 0; tried < CANDIDATES; tried++) {
      const farthest = this.farthest(squares);
      if (squares[farthest] < 0) break;
      const far = Math.max(1, squares[farthest] / (nearby * nearby));
      const score = set.redundancy(farthest) * far * far * far * far;
      if (score > highest) {
        choice = farthest;
        highest = score;
      }
      squares[farthest] = -1;
    }
    return samples[choice];
  }

  /**
   * Moves the frame to the best point, with `length` as its new unit, and fits again with
   * the present models as priors. Now and then it also reshapes the frame.
   */
  refit(length: number): void {
    const { frame, set, best, samples, z } = this;
    const { priors } = set;
    const warps = rivalWarps(samples, best.f, this.unit);
    // Nearest first: where a point adds nothing, it is the farther one that is left out.
    const known = set.size === samples.length;
    const squares = known
      ? set.squaredDistances(this.centre)
      : samples.map(({ x }) => {
          frame.origin = best.x;
          return dot(frame.toLocal(x, z), z);
        });
    const order = samples.map((_, j) => j).sort((i, j) => squares[i] - squares[j]);
    if (this.warps.length > 0) {
      set.condense(this.centre);
      warps.forEach((warp, k) => warp.adopt(priors[k], this.warps[k]));
      if (this.ageOfShape >= z.length) {
        const { gradient, hessian } = priors[this.leader];
        frame.reshape(hessian, (FAINT_CURVATURE * norm(gradient)) / length, priors);
        this.ageOfShape = 0;
      }
    }
    frame.origin = best.x;
    frame.rescale(length, priors);
    this.warps = warps;
    this.samples = [];
    this.centre.fill(0);
    this.age = 0;
    this.insert(best);
    for (const j of order) {
      if (samples[j] !== best && this.size < this.capacity) this.insert(samples[j]);
    }
  }
}

/** How far the median sample lies above this level. */
function typicalRise(samples: readonly Sample[], level: number): number {
  const values = newVector(samples.length);
  for (let j = 0; j < values.length; j++) values[j] = samples[j].f;
  return values.sort()[values.length >> 1] - level;
}

/** f itself; its square root where it is positive; and a root from as far below as is typical. */
function rivalWarps(samples: readonly Sample[], level: number, unit: number): Warp[] {
  const typical = typicalRise(samples, level) || Infinity;
  const depths = [Infinity, level > 0 ? level : SHALLOW_ROOT * typical, typical];
  return depths.map((depth) => new Warp(level, depth, unit));
}
