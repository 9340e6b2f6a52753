import { newScratch } from "../../linalg/packed";
import type { Vector } from "../../linalg/vector";

/**
 * A function of the outputs' changes d: Σᵢ linear[i]·dᵢ + ½·weight[i]·(dᵢ − target[i])², where the
 * square of an output from `oneSidedFrom` on counts only above its target. Sums of squares,
 * violations and augmented Lagrangians all have this form.
 */
export class Terms {
  readonly linear: Vector;
  readonly weight: Vector;
  readonly target: Vector;
  /** With some, a step moves no further than it must; with none, it ends nearest the origin. */
  damping = 0;

  constructor(
    count: number,
    private readonly oneSidedFrom = count,
  ) {
    this.linear = newScratch(count);
    this.weight = newScratch(count);
    this.target = newScratch(count);
  }

  /** Makes the first terms the growth of ‖r‖², times a factor. */
  setSquares(residuals: Vector, factor = 1): this {
    for (let i = 0; i < residuals.length; i++) this.linear[i] = 2 * factor * residuals[i];
    this.weight.fill(2 * factor, 0, residuals.length);
    return this;
  }

  excess(i: number, change: number): number {
    const excess = change - this.target[i];
    return i >= this.oneSidedFrom && excess < 0 ? 0 : excess;
  }

  term(i: number, change: number): number {
    const excess = this.excess(i, change);
    return this.linear[i] * change + 0.5 * this.weight[i] * excess * excess;
  }

  valueOf(change: Vector): number {
    let sum = 0;
    for (let i = 0; i < change.length; i++) sum += this.term(i, change[i]);
    return sum;
  }

  slope(i: number, change: number): number {
    return this.linear[i] + this.weight[i] * this.excess(i, change);
  }

  curvature(i: number, change: number): number {
    return i >= this.oneSidedFrom && change < this.target[i] ? 0 : this.weight[i];
  }
}
