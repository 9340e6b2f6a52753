import { cholesky, solveCholesky, solveLower } from "../../../linalg/cholesky";
import {
  addOuter,
  type Matrix,
  times,
  transpose,
  transposeTimes,
  zeros,
} from "../../../linalg/matrix";
import { Packed } from "../../../linalg/packed";
import { accumulate, scaled, subtract, type Vector } from "../../../linalg/vector";
import type { Quadratic } from "../../../numerics/quadratic";

/** The same function of t, where u = Σ tⱼ·axes[j]. */
export function alongAxes(quadratic: Quadratic, axes: readonly Vector[]): Quadratic {
  return {
    constant: quadratic.constant,
    gradient: times(axes, quadratic.gradient),
    hessian: axes.map((axis) => times(axes, times(quadratic.hessian, axis))),
  };
}

export function coefficientCount(n: number): number {
  return ((n + 1) * (n + 2)) / 2;
}

/** Added to a Gram matrix's diagonal, relatively, as cached points are often badly placed. */
const RIDGE = 1e-13;

/** The Cholesky factor of these vectors' products; `lift` turns a dot product into a kernel. */
function factorGram(
  vectors: readonly Vector[],
  lift = (product: number) => product,
): Matrix | undefined {
  const gram = zeros(vectors.length, vectors.length);
  const packed = Packed.of(vectors);
  let largest = 0;
  vectors.forEach((vector, i) => {
    packed.times(vector, gram[i], i + 1);
    for (let j = 0; j <= i; j++) gram[i][j] = lift(gram[i][j]);
    largest = Math.max(largest, gram[i][i]);
  });
  return cholesky(gram, RIDGE * largest);
}

/**
 * One quadratic for each list of values at these points, whose coordinates are of order 1: by
 * least squares where there are enough points, else the interpolant whose Hessian has the least
 * Frobenius norm.
 */
export function fitQuadratics(
  points: readonly Vector[],
  values: readonly Vector[],
): Quadratic[] | undefined {
  const n = points[0].length;
  const linear = [new Float64Array(points.length).fill(1), ...transpose(points)];
  return points.length < coefficientCount(n)
    ? interpolate(points, linear, values)
    : regress(linear, values);
}

function regress(linear: Matrix, values: readonly Vector[]): Quadratic[] | undefined {
  const n = linear.length - 1;
  const basis = [...linear];
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      const products = scaled(linear[i + 1], i === j ? 0.5 : 1);
      for (let k = 0; k < products.length; k++) products[k] *= linear[j + 1][k];
      basis.push(products);
    }
  }
  const factor = factorGram(basis);
  if (!factor) return undefined;
  return values.map((wanted) => {
    const terms = solveCholesky(factor, times(basis, wanted));
    // One step of refinement wins back the digits that the normal equations lose.
    const misfit = subtract(wanted, transposeTimes(basis, terms));
    accumulate(terms, 1, solveCholesky(factor, times(basis, misfit)));
    const hessian = zeros(n, n);
    for (let i = 0, k = n + 1; i < n; i++) {
      for (let j = 0; j <= i; j++) hessian[i][j] = hessian[j][i] = terms[k++];
    }
    return { constant: terms[0], gradient: terms.slice(1, n + 1), hessian };
  });
}

/**
 * The Hessian is Σ λₖ·uₖ·uₖᵀ, where K·λ + L·c = values and Lᵀ·λ = 0 for K = ½(uₖ·uₗ)² and the
 * linear basis L. Adding L·Lᵀ to K leaves the solution as it is and makes the matrix positive
 * definite, so two Cholesky factors solve the system.
 */
function interpolate(
  points: readonly Vector[],
  linear: Matrix,
  values: readonly Vector[],
): Quadratic[] | undefined {
  const n = linear.length - 1;
  const kernel = factorGram(points, (product) => (product * product) / 2 + product + 1);
  if (!kernel) return undefined;
  const whitened = linear.map((column) => solveLower(kernel, column));
  const complement = factorGram(whitened);
  if (!complement) return undefined;
  return values.map((wanted) => {
    const terms = solveCholesky(complement, times(whitened, solveLower(kernel, wanted)));
    const weights = solveCholesky(kernel, subtract(wanted, transposeTimes(linear, terms)));
    accumulate(terms, 1, times(linear, weights));
    const hessian = zeros(n, n);
    points.forEach((point, k) => addOuter(hessian, weights[k], point, point));
    return { constant: terms[0], gradient: terms.slice(1), hessian };
  });
}
