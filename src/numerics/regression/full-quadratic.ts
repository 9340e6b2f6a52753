import { cholesky, solveCholesky } from "../../linalg/cholesky";
import { type Matrix, zeros } from "../../linalg/matrix";
import { square } from "../../linalg/power";
import { accumulate, type Vector } from "../../linalg/vector";
import { type Quadratic, valueAt } from "../quadratic";

/** Past this many variables there are too many products of two, and the Hessian is diagonal. */
const MOST_COUPLED = 16;
/** Ridges, against a point's weight of 1: firm on the products, which few points leave open. */
const PRODUCT_RIDGE = 0.003;
const RIDGE = 1e-6;

/** Least-squares quadratics on one set of points. */
export class Regression {
  /** The points less the coefficients. */
  readonly freedom: number;
  private readonly pairs: [number, number][] = [];
  private readonly rows: Vector[];
  private readonly factor: Matrix;

  constructor(private readonly points: readonly Vector[]) {
    const n = points[0].length;
    for (let i = 0; i < n; i++) {
      for (let j = n > MOST_COUPLED ? i : 0; j <= i; j++) this.pairs.push([i, j]);
    }
    this.rows = points.map((z) =>
      Float64Array.of(1, ...z, ...this.pairs.map(([i, j]) => (z[i] * z[j]) / (i === j ? 2 : 1))),
    );
    const size = this.rows[0].length;
    const normal = zeros(size, size);
    for (const row of this.rows) for (let k = 0; k < size; k++) accumulate(normal[k], row[k], row);
    this.pairs.forEach(
      ([i, j], k) => (normal[1 + n + k][1 + n + k] += i === j ? 0 : PRODUCT_RIDGE),
    );
    this.factor = cholesky(normal, RIDGE)!;
    this.freedom = points.length - size;
  }

  fit(values: readonly number[]): Quadratic {
    const { rows, pairs, factor } = this;
    const n = this.points[0].length;
    // From the first value, so that the ridge does not pull the level toward 0.
    const moments = new Float64Array(factor.length);
    rows.forEach((row, k) => accumulate(moments, values[k] - values[0], row));
    const coefficients = solveCholesky(factor, moments);
    const hessian = zeros(n, n);
    pairs.forEach(([i, j], k) => (hessian[i][j] = hessian[j][i] = coefficients[1 + n + k]));
    return {
      constant: values[0] + coefficients[0],
      gradient: coefficients.slice(1, 1 + n),
      hessian,
    };
  }

  /** The variance of the values about a fit. NaN without freedom. */
  residualVariance(fit: Quadratic, values: readonly number[]): number {
    const sum = this.points.reduce((total, z, k) => total + square(values[k] - valueAt(fit, z)), 0);
    return this.freedom > 0 ? sum / this.freedom : NaN;
  }
}
