import { power } from "../../linalg/power";
import { allFinite, multiplyBy } from "../../linalg/vector";
import type { Quadratic } from "./expansion";

/** Below this share of the level, the root of f is too steep to be of use. */
const LEAST_ROOTED = 1e-12;

/**
 * An increasing map of values, with value 0 and slope 1 at `level`: a square root measured from
 * `depth` below it, or with infinite depth no change but the shift. Far from its minimum a function
 * often grows like a fourth power or faster, and its root is then nearer to a quadratic.
 */
export class Warp {
  /** Warped values are in multiples of `unit`, so that their squares neither overflow nor vanish. */
  constructor(
    private readonly level: number,
    private readonly depth: number,
    private readonly unit = 1,
  ) {}

  /** Below the level it goes on as its own parabola, so that no value is out of range. */
  apply(f: number): number {
    const rise = (f - this.level) / this.unit;
    const u = (f - this.level) / this.depth;
    return u < 0 && !this.isRootOfValue(f)
      ? rise * (1 - u / 4)
      : (2 * rise) / (1 + Math.sqrt(1 + u));
  }

  slope(f: number): number {
    const u = (f - this.level) / this.depth;
    return u < 0 && !this.isRootOfValue(f) ? 1 - u / 2 : 1 / Math.sqrt(1 + u);
  }

  private isRootOfValue(f: number): boolean {
    return this.depth === this.level && f > LEAST_ROOTED * this.level;
  }

  /** Rewrites in place, by the chain rule, a model of `old` about a point at this level. */
  adopt({ gradient, hessian: { data } }: Quadratic, old: Warp): void {
    const n = gradient.length;
    const slope = old.slope(this.level);
    const curvature = -(old.isRootOfValue(this.level) ? power(slope, 3) : 1) / (2 * old.depth);
    const outer = this.unit * (-curvature / slope - 1 / (2 * this.depth));
    multiplyBy(gradient, 1 / slope);
    for (let i = 0; i < n; i++) {
      for (let k = 0; k < n; k++) {
        data[i * n + k] = data[i * n + k] / slope + outer * gradient[i] * gradient[k];
      }
    }
    if (allFinite(data)) return;
    data.fill(0);
    gradient.fill(0);
  }
}
