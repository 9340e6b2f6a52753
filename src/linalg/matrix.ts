import { accumulate, copyOf, dot, newVector, pick, shifted, type Vector } from "./vector";

/** A dense matrix, as its rows. */
export type Matrix = Vector[];

export function zeros(rows: number, columns: number): Matrix {
  const matrix: Matrix = [];
  for (let i = 0; i < rows; i++) matrix.push(newVector(columns));
  return matrix;
}

export function identity(n: number, diagonal = 1): Matrix {
  const matrix = zeros(n, n);
  for (let i = 0; i < n; i++) matrix[i][i] = diagonal;
  return matrix;
}

export function copyMatrix(a: readonly Vector[]): Matrix {
  return a.map(copyOf);
}

export function transpose(a: readonly Vector[]): Matrix {
  const result = zeros(a[0]?.length ?? 0, a.length);
  for (let i = 0; i < a.length; i++) {
    for (let j = 0; j < result.length; j++) result[j][i] = a[i][j];
  }
  return result;
}

/** A·x. */
export function times(a: readonly Vector[], x: ArrayLike<number>): Vector {
  const product = newVector(a.length);
  for (let i = 0; i < a.length; i++) product[i] = dot(a[i], x);
  return product;
}

/** Aᵀ·x. */
export function transposeTimes(a: readonly Vector[], x: ArrayLike<number>): Vector {
  const product = newVector(a[0]?.length ?? 0);
  for (let i = 0; i < a.length; i++) accumulate(product, x[i], a[i]);
  return product;
}

/** A·B. */
export function multiply(a: readonly Vector[], b: readonly Vector[]): Matrix {
  return a.map((row) => transposeTimes(b, row));
}

/** A += t·u·vᵀ, in place. */
export function addOuter(a: Matrix, t: number, u: ArrayLike<number>, v: ArrayLike<number>): void {
  for (let i = 0; i < a.length; i++) accumulate(a[i], t * u[i], v);
}

/** (A + Aᵀ) / 2. */
export function symmetricPart(a: readonly Vector[]): Matrix {
  return a.map((row, i) => row.map((value, j) => (value + a[j][i]) / 2));
}

/** A + t·I, as a new matrix. */
export function plusIdentity(a: readonly Vector[], t: number): Matrix {
  return a.map((row, i) => shifted(row, i, t));
}

/** The product of each pair of these vectors. */
export function gram(vectors: readonly Vector[]): Matrix {
  const products = zeros(vectors.length, vectors.length);
  vectors.forEach((vector, i) => {
    for (let j = 0; j <= i; j++) products[i][j] = products[j][i] = dot(vector, vectors[j]);
  });
  return products;
}

/** The rows and columns at these increasing indices: the matrix itself where that is all. */
export function submatrix(matrix: Matrix, indices: readonly number[]): Matrix {
  return indices.length === matrix.length ? matrix : indices.map((i) => pick(matrix[i], indices));
}
