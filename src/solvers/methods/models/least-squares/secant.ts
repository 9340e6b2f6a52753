import type { KnownPoint } from "../../../../core/archive";
import { addOuter, type Matrix, times, zeros } from "../../../../linalg/matrix";
import {
  accumulate,
  dot,
  maxNorm,
  multiplyBy,
  subtract,
  type Vector,
} from "../../../../linalg/vector";

/** A point with the columns of its Jacobian, in the user's units. */
export interface Linearization extends KnownPoint {
  residuals: Vector;
  slopes: Matrix;
}

/** The sized secant estimate of Σᵢ rᵢ·∇²rᵢ, by Dennis, Gay and Welsch (1981). */
export class SecantCurvature {
  /** Whether it predicted the last step better than Gauss-Newton did without it. */
  trusted: boolean;
  private readonly matrix: Matrix;

  constructor(n: number, known?: Matrix) {
    this.matrix = known ?? zeros(n, n);
    this.trusted = !!known;
  }

  inUnitsOf(scale: Vector): Matrix {
    return this.matrix.map((row, i) => row.map((entry, j) => entry * scale[i] * scale[j]));
  }

  update(from: Linearization, to: Linearization): void {
    const { matrix } = this;
    const s = subtract(to.x, from.x);
    const gradient = times(to.slopes, to.residuals);
    const target = subtract(gradient, times(from.slopes, to.residuals));
    const y = subtract(gradient, times(from.slopes, from.residuals));
    const along = dot(y, s);
    if (!(along > 0)) return;
    const sizing = Math.min(1, Math.abs(dot(s, target) / dot(s, times(matrix, s))) || 1);
    for (const row of matrix) multiplyBy(row, sizing);
    const miss = subtract(target, times(matrix, s));
    accumulate(miss, -dot(miss, s) / (2 * along), y);
    if (!(maxNorm(miss) / along < Infinity)) return;
    addOuter(matrix, 1 / along, miss, y);
    addOuter(matrix, 1 / along, y, miss);
  }
}
