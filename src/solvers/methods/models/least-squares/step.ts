import { cholesky } from "../../../../linalg/cholesky";
import {
  type Matrix,
  multiply,
  submatrix,
  times,
  transpose,
  transposeTimes,
  zeros,
} from "../../../../linalg/matrix";
import { Packed } from "../../../../linalg/packed";
import { square } from "../../../../linalg/power";
import { svd } from "../../../../linalg/svd";
import { addScaled, dot, pick, type Vector } from "../../../../linalg/vector";
import { Ball } from "../../../../numerics/trust-region/ball";
import { minimizeInRegion, type Region } from "../../../../numerics/trust-region/region";

/** The model ‖r + J·s‖² + sᵀ·S·s of a sum of squares. */
export interface SquaresModel {
  residuals: Vector;
  /** The columns of J, and JᵀJ. */
  slopes: Matrix;
  products: Matrix;
  /** S, which Gauss-Newton leaves out. */
  curvature?: Matrix;
}

/** The SVD is too slow for more variables than this. */
const MOST_FOR_SVD = 200;
/** JᵀJ keeps four digits while its eigenvalues are above this share of the largest. */
const LEAST_SQUARED = 1e-12;
/** Singular values below this share of the largest are rounding. */
const LEAST_SINGULAR = 1e-14;
/** The least shift of JᵀJ lies well below those. */
const LEAST_SHIFT = square(LEAST_SINGULAR / 10);

/** A Jacobian too ill-conditioned to be squared goes through its SVD instead. */
export function minimizeModel(model: SquaresModel, region: Region): Vector {
  const { residuals, slopes, products, curvature } = model;
  const origin = new Float64Array(slopes.length);
  return minimizeInRegion(origin, times(slopes, residuals), region, (free, held, radius) => {
    const columns = free.map((i) => slopes[i]);
    const rest = addScaled(residuals, 1, transposeTimes(slopes, held));
    const coupling = pick(curvature ? times(curvature, held) : origin, free);
    const extra = curvature && submatrix(curvature, free);
    const squared = submatrix(products, free);
    const size = Math.max(...squared.map((row, i) => row[i]));
    if (free.length > MOST_FOR_SVD || cholesky(squared, -LEAST_SQUARED * size)) {
      const hessian = extra?.map((row, i) => addScaled(row, 1, squared[i])) ?? squared;
      return new Ball(free.length).minimize(
        Packed.of(hessian),
        addScaled(coupling, 1, times(columns, rest)),
        radius,
      );
    }
    const { values, left, right } = svd(transpose(columns));
    const turned = extra
      ? multiply(right, multiply(extra, transpose(right)))
      : zeros(free.length, free.length);
    const gradient = times(right, coupling);
    values.forEach((value, k) => {
      turned[k][k] += value * value;
      if (value > LEAST_SINGULAR * values[0]) gradient[k] += value * dot(left[k], rest);
    });
    return transposeTimes(
      right,
      new Ball(free.length, LEAST_SHIFT).minimize(Packed.of(turned), gradient, radius),
    );
  });
}
