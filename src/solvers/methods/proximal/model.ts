import type { KnownPoint } from "../../../core/archive";
import type { Search } from "../../../core/search";
import { cholesky } from "../../../linalg/cholesky";
import { symmetricEigen } from "../../../linalg/eigen";
import { addOuter, type Matrix, times, zeros } from "../../../linalg/matrix";
import { dot, scaled, subtract, type Vector } from "../../../linalg/vector";
import type { Outputs } from "../../../numerics/derivatives";

/** gᵀs + ½sᵀBs for s = u − x: the change of f without its regularizer. B is positive definite. */
export interface Model {
  x: Vector;
  g: Vector;
  b: Matrix;
}

/** What counts as large and small in a problem. */
export interface Scales {
  /** Each variable's, as far as the start tells it. */
  sizes: Vector;
  /** The size of f at the start. */
  range: number;
  /** The size of f's noise, or 0. */
  noise: number;
  fTolerance: number;
}

/** What the method needs of a regularizer, a limit on the nonzeros, or a hull of atoms. */
export interface Structure<P extends KnownPoint> {
  /** The model's minimizer under the structure, evaluated. Undefined where none was found. */
  step(model: Model, here: P): Search<P | undefined>;
  /** Row i is the slope of `outputs` along variable i. `precise` doubles the evaluations. */
  slopes(here: P, outputs: Outputs, precise: boolean, b?: Matrix): Search<Matrix | undefined>;
  /** An estimate of the Hessian from values, where the gradient is g. */
  curvature(here: P, g: Vector): Search<Matrix>;
}

/** The share of its diagonal that keeps a singular Hessian's factors sound. */
const RIDGE = 1e-11;
const MEASUREMENT_ERROR = 1e-6;
/** This share of the damping falls on the diagonal alone, to rein in flat directions. */
const DIAGONAL_DAMPING = 1e-3;

export function changeAt({ x, g, b }: Model, u: Vector): number {
  const s = subtract(u, x);
  return dot(g, s) + dot(s, times(b, s)) / 2;
}

export function gradientAt({ x, g, b }: Model, u: Vector): Vector {
  return times(b, subtract(u, x)).map((slope, i) => slope + g[i]);
}

/** The Cholesky factor of B's rows and columns for these variables. */
export function factorAmong({ b }: Model, variables: readonly number[]): Matrix | undefined {
  return cholesky(variables.map((i) => Float64Array.from(variables, (j) => b[i][j])));
}

/** Shortens the model's steps. */
export function damped(model: Model, damping: number): Model {
  if (damping === 0) return model;
  const b = model.b.map((row, i) =>
    scaled(row, 1 + damping).with(i, row[i] * (1 + (1 + DIAGONAL_DAMPING) * damping)),
  );
  return { ...model, b };
}

/** Makes a semidefinite matrix definite, in place. A variable without curvature gets `least[i]`. */
export function withRidge(b: Matrix, least: Vector): Matrix {
  b.forEach((row, i) => (row[i] = row[i] * (1 + RIDGE) || least[i]));
  return b;
}

/**
 * A measured Hessian with its negative eigenvalues turned round, and none below its own error, in
 * units that make its diagonal 1. A variable without curvature is coupled to no other.
 */
export function madeConvex(b: Matrix): Matrix {
  const units = b.map((row, i) => Math.sqrt(Math.abs(row[i])));
  const { values, vectors } = symmetricEigen(
    b.map((row, i) =>
      row.map((entry, j) => (units[i] && units[j] ? entry / units[i] / units[j] : 0)),
    ),
  );
  const convex = zeros(b.length, b.length);
  vectors.forEach((unit, k) => {
    const vector = unit.map((entry, i) => entry * units[i]);
    addOuter(convex, Math.max(Math.abs(values[k]), MEASUREMENT_ERROR), vector, vector);
  });
  return convex;
}
