import type { Packed } from "./packed";
import type { Vector } from "./vector";

/** matrix += u·vᵀ, over the first `columns` columns. */
export function addRankOne(matrix: Packed, u: Vector, v: Vector, columns = matrix.width): void {
  const { data, height, width } = matrix;
  let i = 0;
  for (; i + 4 <= height; i += 4) {
    const a = u[i];
    const b = u[i + 1];
    const c = u[i + 2];
    const d = u[i + 3];
    for (let k = 0, j = (i * width) | 0; k < columns; k++, j = (j + 1) | 0) {
      const value = v[k];
      data[j] += a * value;
      data[(j + width) | 0] += b * value;
      data[(j + width + width) | 0] += c * value;
      data[(j + width + width + width) | 0] += d * value;
    }
  }
  for (; i < height; i++) {
    const factor = u[i];
    for (let k = 0, j = (i * width) | 0; k < columns; k++, j = (j + 1) | 0) {
      data[j] += factor * v[k];
    }
  }
}

/**
 * Writes to `lower` the Cholesky factor of A + shift·I, over the leading rows and columns, two rows
 * at a time. False where that is not positive definite.
 */
export function factorInto(lower: Packed, a: Packed, size: number, shift: number): boolean {
  const { data, width } = lower;
  const source = a.data;
  for (let i = -(size % 2); i < size; i += 2) {
    // An odd size begins with its first row as both of a pair.
    const first = Math.max(i, 0);
    const p = (first * width) | 0;
    const q = ((i + 1) * width) | 0;
    const above = (first * a.width) | 0;
    const below = ((i + 1) * a.width) | 0;
    let pivot = source[above + first] + shift;
    let coupling = source[below + first];
    let last = source[below + i + 1] + shift;
    for (let j = 0, r = 0; j < i; j++, r = (r + width) | 0) {
      let u = source[(above + j) | 0];
      let v = source[(below + j) | 0];
      for (let k = 0; k < j; k++) {
        const entry = data[(r + k) | 0];
        u -= data[(p + k) | 0] * entry;
        v -= data[(q + k) | 0] * entry;
      }
      const reciprocal = 1 / data[(r + j) | 0];
      data[(p + j) | 0] = u *= reciprocal;
      data[(q + j) | 0] = v *= reciprocal;
      pivot -= u * u;
      coupling -= u * v;
      last -= v * v;
    }
    if (!(pivot > 0 && pivot < Infinity)) return false;
    data[p + first] = Math.sqrt(pivot);
    if (i < 0) continue;
    data[q + i] = coupling /= data[p + i];
    last -= coupling * coupling;
    if (!(last > 0 && last < Infinity)) return false;
    data[q + i + 1] = Math.sqrt(last);
  }
  return true;
}
