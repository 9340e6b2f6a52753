import { newVector, type Vector } from "./vector";

const SUMS = new Float64Array(4);

/** Small matrices share a buffer, as getting one of their own takes longer than most work on them. */
const SLAB_LENGTH = 4096;
let slab = new ArrayBuffer(0);
let slabUsed = SLAB_LENGTH;

/** Zeros, sooner than from `newVector`. Not for what a run keeps, as that would keep a large buffer. */
export function newScratch(count: number): Vector {
  if (count <= 8 || count > SLAB_LENGTH / 4) return new Float64Array(count);
  if (slabUsed + count > SLAB_LENGTH) [slab, slabUsed] = [new ArrayBuffer(8 * SLAB_LENGTH), 0];
  slabUsed += count;
  return new Float64Array(slab, 8 * (slabUsed - count), count);
}

/**
 * A matrix stored row after row in one array. The kernels here take four rows at a time, which in
 * JavaScript is about three times as fast as one; `| 0` spares the index arithmetic its overflow checks.
 */
export class Packed {
  readonly data: Float64Array;

  constructor(
    readonly height: number,
    readonly width: number,
  ) {
    this.data = newScratch(height * width);
  }

  static of(rows: readonly Vector[]): Packed {
    const matrix = new Packed(rows.length, rows[0].length);
    rows.forEach((row, i) => matrix.setRow(i, row));
    return matrix;
  }

  /** A copy, as separate rows. */
  rows(): Vector[] {
    const rows = [];
    for (let i = 0; i < this.height; i++) rows.push(this.getRow(i, newVector(this.width)));
    return rows;
  }

  setRow(i: number, values: Vector): void {
    const { data, width } = this;
    for (let k = 0; k < width; k++) data[i * width + k] = values[k];
  }

  getRow(i: number, out: Vector): Vector {
    const { data, width } = this;
    for (let k = 0; k < width; k++) out[k] = data[i * width + k];
    return out;
  }

  squaredRow(i: number): number {
    const { data, width } = this;
    let sum = 0;
    for (let j = i * width; j < (i + 1) * width; j++) sum += data[j] * data[j];
    return sum;
  }

  /** out[i] = row i · x, over the first `count` rows and `columns` columns. */
  times(x: Vector, out: Vector, count = this.height, columns = this.width): void {
    const { data, width } = this;
    if (count >= 4) {
      // The last block overlaps the one before, which is faster than single rows.
      for (let i = 0; i < count; i += 4) {
        const first = i + 4 <= count ? i : count - 4;
        this.fourDots(first, columns, x, out, first);
      }
      return;
    }
    for (let i = 0; i < count; i++) {
      let sum = 0;
      for (let k = 0; k < columns; k++) sum += data[i * width + k] * x[k];
      out[i] = sum;
    }
  }

  /** ½ xᵀ·A·x, for a symmetric matrix. */
  halfForm(x: Vector): number {
    const { data, width } = this;
    let sum = width % 2 ? 0.5 * data[0] * x[0] * x[0] : 0;
    for (let i = width % 2; i < width; i += 2) {
      let a = 0;
      let b = 0;
      let j = (i * width) | 0;
      for (let k = 0; k < i; k++, j = (j + 1) | 0) {
        a += data[j] * x[k];
        b += data[(j + width) | 0] * x[k];
      }
      const below = (j + width) | 0;
      sum += x[i] * (a + 0.5 * data[j] * x[i]);
      sum += x[i + 1] * (b + data[below] * x[i] + 0.5 * data[below + 1] * x[i + 1]);
    }
    return sum;
  }

  /** out += Σᵢ weights[i] · row i, over the first `count` rows and `columns` columns. */
  addRows(weights: Vector, out: Vector, count = this.height, columns = this.width): void {
    const { data, width } = this;
    let i = 0;
    for (; i + 4 <= count; i += 4) this.addFourRows(i, columns, weights, out, 1);
    for (; i < count; i += 2) {
      const paired = i + 1 < count;
      const a = weights[i];
      const b = paired ? weights[i + 1] : 0;
      const next = paired ? width : 0;
      for (let k = 0, j = (i * width) | 0; k < columns; k++, j = (j + 1) | 0) {
        out[k] += a * data[j] + b * data[(j + next) | 0];
      }
    }
  }

  /** Solves L·x = b in place, L being the leading lower triangle of this size. */
  solveLower(x: Vector, size: number): void {
    const { data, width } = this;
    const odd = size % 4;
    for (let i = 0; i < odd; i++) {
      for (let k = 0; k < i; k++) x[i] -= data[i * width + k] * x[k];
      x[i] /= data[i * width + i];
    }
    for (let i = odd; i < size; i += 4) {
      this.fourDots(i, i, x, SUMS, 0);
      const p = (i * width + i) | 0;
      const q = (p + width) | 0;
      const r = (q + width) | 0;
      const s = (r + width) | 0;
      // Reciprocals, as they need not wait for the solution so far.
      const a = (x[i] = (x[i] - SUMS[0]) * (1 / data[p]));
      const b = (x[i + 1] = (x[i + 1] - SUMS[1] - data[q] * a) * (1 / data[q + 1]));
      const third = x[i + 2] - SUMS[2] - data[r] * a - data[r + 1] * b;
      const c = (x[i + 2] = third * (1 / data[r + 2]));
      const fourth = x[i + 3] - SUMS[3] - data[s] * a - data[s + 1] * b - data[s + 2] * c;
      x[i + 3] = fourth * (1 / data[s + 3]);
    }
  }

  /** Solves Lᵀ·x = b in place. */
  solveUpper(x: Vector, size: number): void {
    const { data, width } = this;
    for (let i = size - 4; i >= 0; i -= 4) {
      const p = (i * width + i) | 0;
      const q = (p + width) | 0;
      const r = (q + width) | 0;
      const s = (r + width) | 0;
      const d = (x[i + 3] *= 1 / data[s + 3]);
      const c = (x[i + 2] = (x[i + 2] - data[s + 2] * d) * (1 / data[r + 2]));
      const b = (x[i + 1] = (x[i + 1] - data[s + 1] * d - data[r + 1] * c) * (1 / data[q + 1]));
      x[i] = (x[i] - data[s] * d - data[r] * c - data[q] * b) * (1 / data[p]);
      this.addFourRows(i, i, x, x, -1);
    }
    for (let i = (size % 4) - 1; i >= 0; i--) {
      x[i] /= data[i * width + i];
      for (let k = 0; k < i; k++) x[k] -= x[i] * data[i * width + k];
    }
  }

  /** Writes the products of rows i to i + 3 with x to `out`, from position `at`. */
  private fourDots(i: number, columns: number, x: Vector, out: Vector, at: number): void {
    const { data, width } = this;
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (let k = 0, j = (i * width) | 0; k < columns; k++, j = (j + 1) | 0) {
      const value = x[k];
      a += data[j] * value;
      b += data[(j + width) | 0] * value;
      c += data[(j + width + width) | 0] * value;
      d += data[(j + width + width + width) | 0] * value;
    }
    out[at] = a;
    out[at + 1] = b;
    out[at + 2] = c;
    out[at + 3] = d;
  }

  private addFourRows(
    i: number,
    columns: number,
    weights: Vector,
    out: Vector,
    sign: number,
  ): void {
    const { data, width } = this;
    const a = sign * weights[i];
    const b = sign * weights[i + 1];
    const c = sign * weights[i + 2];
    const d = sign * weights[i + 3];
    for (let k = 0, j = (i * width) | 0; k < columns; k++, j = (j + 1) | 0) {
      out[k] +=
        a * data[j] +
        b * data[(j + width) | 0] +
        (c * data[(j + width + width) | 0] + d * data[(j + width + width + width) | 0]);
    }
  }
}
