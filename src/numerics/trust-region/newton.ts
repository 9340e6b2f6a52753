import { Packed } from "../../linalg/packed";
import { addGram } from "../../linalg/packed-products";
import { addRankOne } from "../../linalg/packed-updates";
import { square } from "../../linalg/power";
import {
  accumulate,
  addScaled,
  allFinite,
  dot,
  maxNorm,
  newVector,
  norm,
  scaled,
  type Vector,
} from "../../linalg/vector";
import type { VectorQuadratic } from "../regression/vector-quadratic";
import { Ball } from "./ball";
import { minimizeInRegion, type Region } from "./region";
import type { Terms } from "./terms";

/** A Newton step that gains less than this share of the gain, or of what is left, is the last. */
export const ENOUGH = 0.01;
const MOST_STEPS = 40;
/** This share of the Hessian's size keeps a step toward feasibility as short as can be. */
const DAMPING = 1e-11;
/** A spring this many times as stiff as the model keeps a step on an edge. */
const EDGE_STIFFNESS = 1e3;
/** A sum of squares that falls by this many times what is left is on its way to zero. */
const VANISHING = 3;
/** Rounding in the damped steps leaves these shares of the first value, and of ‖s‖⁴. */
const ROUNDING = { value: 1e-12, step: 1e-14 };
/** A line search ends where the slope is this share of its first, or after so many bisections. */
const FLAT_SHARE = 0.1;
const MOST_BISECTIONS = 40;

/** A step, with the outputs' changes that the models predict for it. */
export interface Move {
  s: Vector;
  change: Vector;
}

export function standStill({ n, factors }: VectorQuadratic): Move {
  return { s: newVector(n), change: newVector(factors.length) };
}

/** Minimizes terms of quadratic models over a region, by Newton steps on the models alone. */
export class Newton {
  private readonly ball: Ball;
  private readonly slopes: Packed;
  private readonly hessian: Packed;
  /** The Hessian's rows and columns of the free variables. */
  private readonly block: Packed;
  private readonly direction: Vector;
  private readonly image: Vector;
  /** For each output: its term's first and second derivatives, and its own along the direction. */
  private readonly derivatives: Vector;
  private readonly weights: Vector;
  private readonly firsts: Vector;
  private readonly seconds: Vector;

  constructor(n: number, outputs: number) {
    this.ball = new Ball(n);
    this.slopes = new Packed(outputs, n);
    [this.hessian, this.block] = [new Packed(n, n), new Packed(n, n)];
    [this.direction, this.image] = [n, n].map(newVector);
    [this.derivatives, this.weights, this.firsts, this.seconds] = [0, 0, 0, 0].map(() =>
      newVector(outputs),
    );
  }

  /**
   * The first step, and any after a failure, leaves out the models' curvature, and so is sure to
   * lead downhill. It stops once `enough` says so of the value reached and the last step's gain.
   */
  minimize(
    quadratic: VectorQuadratic,
    terms: Terms,
    region: Region,
    from: Move,
    enough: (value: number, gain: number, steps: number) => boolean,
  ): Move {
    let curved = false;
    let here = from;
    let value = terms.valueOf(here.change);
    for (let steps = 1; steps <= MOST_STEPS; steps++) {
      const next = this.step(quadratic, terms, region, here, curved);
      const gain = value - terms.valueOf(next.change);
      if (gain > 0) {
        here = next;
        value -= gain;
      }
      // On the way to zero, curvature has no say.
      const vanishing = terms.damping > 0 && gain > VANISHING * value;
      if (gain > 0 ? (curved || vanishing) && enough(value, gain, steps) : !curved && steps > 1)
        break;
      curved = gain > 0 ? !vanishing : !curved;
    }
    return here;
  }

  /** Brings a sum of squared violations to zero, or as near as the region allows. */
  approachZero(quadratic: VectorQuadratic, terms: Terms, region: Region, from: Move): Move {
    const initial = terms.valueOf(from.change);
    const squared = dot(from.s, from.s);
    if (initial <= square(Number.EPSILON) * squared) return from;
    const least = ROUNDING.value * initial + ROUNDING.step * squared * squared;
    terms.damping = DAMPING;
    const enough = (value: number, gain: number): boolean =>
      value <= least || gain <= ENOUGH * Math.min(value, initial - value);
    return this.minimize(quadratic, terms, region, from, enough);
  }

  /**
   * The terms' gradient and Hessian at a step. The latter holds until the next call. It has the
   * models' curvature only with `multipliers`, which add that of further outputs.
   */
  expand(
    quadratic: VectorQuadratic,
    terms: Terms,
    { s, change }: Move,
    multipliers?: ArrayLike<number>,
  ): { gradient: Vector; hessian: Packed } {
    const { derivatives, weights, slopes, hessian } = this;
    const n = s.length;
    let squared = 0;
    for (let i = 0; i < change.length; i++) {
      derivatives[i] = terms.slope(i, change[i]);
      weights[i] = terms.curvature(i, change[i]);
      if (weights[i] > 0) squared = i + 1;
    }
    const gradient = quadratic.gradientOf(derivatives, s);
    hessian.data.fill(0);
    if (squared > 0) {
      quadratic.writeSlopes(squared, s, slopes);
      addGram(hessian, slopes, weights, squared);
    }
    let largest = 0;
    for (let i = 0; i < n; i++) largest = Math.max(largest, hessian.data[i * n + i]);
    for (let i = 0; i < n; i++) hessian.data[i * n + i] += terms.damping * largest;
    if (multipliers) {
      for (let i = 0; i < multipliers.length; i++) derivatives[i] += multipliers[i];
      quadratic.addHessian(derivatives, hessian);
    }
    return { gradient, hessian };
  }

  private step(
    quadratic: VectorQuadratic,
    terms: Terms,
    region: Region,
    here: Move,
    curved: boolean,
  ): Move {
    const { s, change } = here;
    const { direction, firsts, seconds } = this;
    const n = s.length;
    const { gradient, hessian } = this.expand(quadratic, terms, here, curved ? [] : undefined);
    const minimize = (): Vector =>
      minimizeInRegion(s, gradient, region, (free, held, radius) =>
        this.minimizeFree(s, gradient, free, held, radius),
      );
    let goal = minimize();
    const { edge } = region;
    if (edge && dot(edge, goal) > 0) {
      const stiffness = EDGE_STIFFNESS * (maxNorm(hessian.data) + norm(gradient) / region.radius);
      addRankOne(hessian, scaled(edge, stiffness), edge);
      accumulate(gradient, stiffness * dot(edge, s), edge);
      goal = minimize();
    }
    if (!allFinite(goal)) return here;
    for (let i = 0; i < n; i++) direction[i] = goal[i] - s[i];
    quadratic.alongLine(s, direction, firsts, seconds);
    const t = searchLine(terms, change, firsts, seconds);
    const reached = newVector(change.length);
    for (let i = 0; i < change.length; i++)
      reached[i] = change[i] + t * (firsts[i] + t * seconds[i]);
    return { s: t === 1 ? goal : addScaled(s, t, direction), change: reached };
  }

  /** Minimizes the expansion about s over a ball in the free variables. */
  private minimizeFree(
    s: Vector,
    gradient: Vector,
    free: number[],
    held: Vector,
    radius: number,
  ): Vector {
    const { hessian, block, direction, image } = this;
    const n = s.length;
    for (let i = 0; i < n; i++) direction[i] = held[i] - s[i];
    hessian.times(direction, image);
    const reduced = newVector(free.length);
    for (let k = 0; k < free.length; k++) reduced[k] = gradient[free[k]] + image[free[k]];
    if (free.length === n) return this.ball.minimize(hessian, reduced, radius);
    for (let k = 0; k < free.length; k++) {
      for (let l = 0; l <= k; l++) block.data[k * n + l] = hessian.data[free[k] * n + free[l]];
    }
    return this.ball.minimize(block, reduced, radius);
  }
}

/** Nearly minimizes the terms of d₀ + t·d₁ + t²·d₂ over 0 ≤ t ≤ 1, by bisection. */
function searchLine(terms: Terms, d0: Vector, d1: Vector, d2: Vector): number {
  const along = (t: number): { value: number; slope: number } => {
    let [value, slope] = [0, 0];
    for (let i = 0; i < d0.length; i++) {
      const change = d0[i] + t * (d1[i] + t * d2[i]);
      value += terms.term(i, change);
      slope += terms.slope(i, change) * (d1[i] + 2 * t * d2[i]);
    }
    return { value, slope };
  };
  const first = along(0);
  const flat = FLAT_SHARE * Math.abs(first.slope);
  let [low, high, least] = [0, 1, first.value];
  for (let k = 0, t = 1; k < MOST_BISECTIONS; k++, t = (low + high) / 2) {
    const { value, slope } = along(t);
    if (value < least && (t === 1 ? slope : Math.abs(slope)) <= flat) return t;
    if (value < least && slope < 0) [low, least] = [t, value];
    else high = t;
  }
  return low;
}
