import { Packed } from "../../linalg/packed";
import { factorInto } from "../../linalg/packed-updates";
import {
  accumulate,
  copyOf,
  dot,
  multiplyBy,
  newVector,
  norm,
  scaled,
  type Vector,
} from "../../linalg/vector";

/** A step is carried to the edge by its derivative in the shift, over this share of the radius. */
const MOST_EXTRAPOLATED = 0.05;
/** A Hessian below this share of the slope over the radius is lost in rounding beside the shift. */
const NEGLIGIBLE_HESSIAN = 1e-8;
/** Curvature that is negative by less than this share of the Hessian is not worth following. */
const ROUNDING = 1e-10;
/** Shifts within this factor give the same step. */
const SAME_SHIFT = 1.01;
const MOST_SHIFTS = 50;
/** In the hard case the next shift lies these shares above the least: of the bracket, and of itself. */
const HARD_CASE = { bracket: 0.1, own: 0.2 };
/** A last multiplier that has become too small is first tried this many times larger. */
const GROWTH = 3;
/** The safeguard of Moré and Sorensen: a shift lies at least this share into its bracket. */
const SAFEGUARD = 1e-3;
const INVERSE_ITERATIONS = 3;

/** Minimizes g·s + ½·sᵀ·H·s over ‖s‖ ≤ radius, by the method of Moré and Sorensen (1983). */
export class Ball {
  /** The multiplier of the last solution, with which the search for the next one begins. */
  shift = 0;
  private readonly factor: Packed;

  /** H is shifted by at least `floor` of its size, so that a singular one gives the shortest step. */
  constructor(
    n: number,
    private readonly floor = 1e-15,
  ) {
    this.factor = new Packed(n, n);
  }

  /** H is the leading block of `hessian`, as large as the gradient. */
  minimize(hessian: Packed, gradient: Vector, radius: number): Vector {
    const { factor } = this;
    const n = gradient.length;
    const { size, lowest } = measure(hessian, n);
    const linearShift = norm(gradient) / radius;
    if (NEGLIGIBLE_HESSIAN * linearShift > size) return scaled(gradient, -1 / linearShift);
    const least = this.floor * size;
    let low = Math.max(least, linearShift - size, -lowest);
    let high = SAME_SHIFT * (linearShift + size);
    let mayLieInside = low === least;
    let shift = this.shift > low && this.shift < high ? this.shift : low;
    let fallback: Vector | undefined;
    for (let k = 0; k < MOST_SHIFTS && high > low; k++) {
      let next: number;
      if (factorInto(factor, hessian, n, shift)) {
        const step = scaled(gradient, -1);
        factor.solveLower(step, n);
        factor.solveUpper(step, n);
        const length = norm(step);
        this.shift = shift > least ? shift : 0;
        if (length < radius && shift === least) return step;
        const rate = copyOf(step);
        factor.solveLower(rate, n);
        next = shift + ((length * length) / dot(rate, rate)) * (length / radius - 1);
        if (Math.abs(length / radius - 1) < MOST_EXTRAPOLATED && next > low) {
          factor.solveUpper(rate, n);
          if (reachEdge(step, rate, radius, MOST_EXTRAPOLATED * radius)) return step;
        }
        if (!(length < radius)) {
          low = shift;
          mayLieInside = false;
        } else {
          high = shift;
          fallback = step;
          if (next <= low) {
            const { direction, curvature } = this.flattest(n);
            low = Math.max(low, shift - curvature);
            mayLieInside &&= low === least;
            if (low > ROUNDING * size) reachEdge(step, direction, radius, Infinity);
            if (high < (low > ROUNDING * size ? SAME_SHIFT : 2) * low) break;
            next = mayLieInside
              ? least
              : low + Math.min(HARD_CASE.bracket * (high - low), HARD_CASE.own * low);
          }
        }
      } else {
        low = shift;
        mayLieInside = false;
        next = k < 2 && shift > least ? GROWTH * shift : 0;
      }
      const between = Math.max(Math.sqrt(low * high), low + SAFEGUARD * (high - low));
      shift = (next > low || mayLieInside) && next < high ? next : between;
    }
    return fallback ?? newVector(n);
  }

  /** The factored matrix's lowest eigenvector and eigenvalue, roughly, by inverse iteration. */
  private flattest(n: number): { direction: Vector; curvature: number } {
    const direction = newVector(n);
    for (let i = 0; i < n; i++) direction[i] = 1 / (i + 1);
    let curvature = 0;
    for (let k = 0; k < INVERSE_ITERATIONS; k++) {
      this.factor.solveLower(direction, n);
      const form = dot(direction, direction);
      this.factor.solveUpper(direction, n);
      const squared = dot(direction, direction);
      curvature = form / squared;
      multiplyBy(direction, 1 / Math.sqrt(squared));
    }
    return { direction, curvature };
  }
}

/** The leading block's Frobenius norm and lowest diagonal entry. */
function measure({ data, width }: Packed, n: number): { size: number; lowest: number } {
  let sum = 0;
  let lowest = Infinity;
  for (let i = 0; i < n; i++) {
    const diagonal = data[i * width + i];
    for (let j = i * width; j < i * width + i; j++) sum += 2 * data[j] * data[j];
    sum += diagonal * diagonal;
    lowest = Math.min(lowest, diagonal);
  }
  return { size: Math.sqrt(sum), lowest };
}

/** Moves a step along a line to the ball's edge, the shorter way, unless that is over `limit`. */
function reachEdge(step: Vector, line: Vector, radius: number, limit: number): boolean {
  const along = dot(step, line);
  const squared = dot(line, line);
  const room = radius * radius - dot(step, step);
  const root = Math.sqrt(along * along + squared * room);
  const t = room / (along < 0 ? along - root : along + root);
  if (!(Math.abs(t) * Math.sqrt(squared) < limit)) return false;
  accumulate(step, t, line);
  return true;
}
