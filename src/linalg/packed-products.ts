import type { Packed } from "./packed";
import type { Vector } from "./vector";

/*
 * Work on whole matrices, in tiles of 4 × 4. A tile makes 16 products from 8 entries, and reading
 * an entry is what takes the time.
 */

/** Four rows of the left factor, interleaved. */
let strip = new Float64Array(0);
/** Entry 4·v + u belongs to the strip's row u and the right factor's column v. */
const TILE = new Float64Array(16);

/** The leading part of a product that is wanted, and the length of its sums. */
export interface Extent {
  rows: number;
  columns: number;
  inner: number;
  /** Whether only the lower triangle is needed. Some entries above it change too. */
  isLower?: boolean;
}

/** out += A·diag(weights)·B. */
export function addProduct(
  out: Packed,
  a: Packed,
  b: Packed,
  extent: Extent,
  weights?: Vector,
): void {
  for (let i = 0; i < extent.rows; i += 4) {
    loadStrip(a.data, i * a.width, a.width, 1, extent.rows - i, extent.inner, weights);
    addStripTimes(out, i, b.data, 1, b.width, extent);
  }
}

/** out += A·Bᵀ. */
export function addRowProducts(out: Packed, a: Packed, b: Packed, extent: Extent): void {
  for (let i = 0; i < extent.rows; i += 4) {
    loadStrip(a.data, i * a.width, a.width, 1, extent.rows - i, extent.inner);
    addStripTimes(out, i, b.data, b.width, 1, extent);
  }
}

/** out += Σₖ weights[k]·rowₖ·rowₖᵀ over the first `count` rows, for a symmetric `out`. */
export function addGram(out: Packed, rows: Packed, weights: Vector, count = rows.height): void {
  const { data, width: n } = out;
  const extent = { rows: n, columns: n, inner: count, isLower: true };
  for (let i = 0; i < n; i += 4) {
    loadStrip(rows.data, i, 1, rows.width, n - i, count, weights);
    addStripTimes(out, i, rows.data, 1, rows.width, extent);
  }
  for (let i = 1; i < n; i++) {
    for (let k = 0; k < i; k++) data[k * n + i] = data[i * n + k];
  }
}

/**
 * Solves L·x = b in place for each row b of `sides`, L being the leading lower triangle of this size.
 * Where they are `triangular`, row i begins with i zeros, which cost nothing.
 */
export function solveLowerRows(
  { data, width }: Packed,
  sides: Packed,
  size: number,
  triangular = false,
): void {
  for (let i = 0; i < sides.height; i += 4) {
    const skipped = triangular ? i : 0;
    const [start, rows] = [i * sides.width + skipped, sides.height - i];
    loadStrip(sides.data, start, sides.width, 1, rows, size - skipped);
    substitute(data, skipped * (width + 1), width, 1, size - skipped);
    storeStrip(sides.data, start, sides.width, 1, rows, size - skipped);
  }
}

/** The same for Lᵀ·x = b, which is a lower triangular system when read backward. */
export function solveUpperRows({ data, width }: Packed, sides: Packed, size: number): void {
  for (let i = 0; i < sides.height; i += 4) {
    const [start, rows] = [i * sides.width + size - 1, sides.height - i];
    loadStrip(sides.data, start, sides.width, -1, rows, size);
    substitute(data, (size - 1) * (width + 1), -1, -width, size);
    storeStrip(sides.data, start, sides.width, -1, rows, size);
  }
}

/** Entry k of row u is at start + u·gap + k·step. With fewer than four rows, the last is repeated. */
function loadStrip(
  data: Vector,
  start: number,
  gap: number,
  step: number,
  rows: number,
  length: number,
  weights?: Vector,
): void {
  if (strip.length < 4 * length) strip = new Float64Array(8 * length);
  const into = strip;
  const second = rows > 1 ? gap : 0;
  const third = rows > 2 ? second + gap : second;
  const fourth = rows > 3 ? third + gap : third;
  for (let k = 0, j = start | 0; k < length; k++, j = (j + step) | 0) {
    const weight = weights ? weights[k] : 1;
    const at = k << 2;
    into[at] = weight * data[j];
    into[at | 1] = weight * data[(j + second) | 0];
    into[at | 2] = weight * data[(j + third) | 0];
    into[at | 3] = weight * data[(j + fourth) | 0];
  }
}

function storeStrip(
  data: Vector,
  start: number,
  gap: number,
  step: number,
  rows: number,
  length: number,
): void {
  const from = strip;
  for (let u = 0; u < 4 && u < rows; u++) {
    for (let k = 0, j = (start + u * gap) | 0; k < length; k++, j = (j + step) | 0) {
      data[j] = from[(k << 2) | u];
    }
  }
}

/** Adds to rows i to i + 3 of `out` the strip times a matrix whose columns lie `gap` apart. */
function addStripTimes(
  { data, width }: Packed,
  i: number,
  right: Vector,
  gap: number,
  step: number,
  extent: Extent,
): void {
  const rows = Math.min(4, extent.rows - i);
  const end = extent.isLower ? i + rows : extent.columns;
  for (let j = 0; j < end; j += 4) {
    const columns = Math.min(4, end - j);
    multiplyTile(right, j * gap, gap, step, columns, extent.inner);
    for (let u = 0, at = (i * width + j) | 0; u < rows; u++, at = (at + width) | 0) {
      for (let v = 0; v < columns; v++) data[(at + v) | 0] += TILE[(v << 2) | u];
    }
  }
}

/** Forward substitution on the strip, by the triangle with entry (i, k) at start + i·gap + k·step. */
function substitute(data: Vector, start: number, gap: number, step: number, size: number): void {
  const x = strip;
  for (let first = 0; first < size; first += 4) {
    multiplyTile(data, start + first * gap, gap, step, size - first, first);
    for (let i = first; i < first + 4 && i < size; i++) {
      const at = i << 2;
      const sums = (i & 3) << 2;
      let a = x[at] - TILE[sums];
      let b = x[at | 1] - TILE[sums | 1];
      let c = x[at | 2] - TILE[sums | 2];
      let d = x[at | 3] - TILE[sums | 3];
      let j = (start + i * gap + first * step) | 0;
      for (let k = first << 2; k < at; k = (k + 4) | 0, j = (j + step) | 0) {
        const entry = data[j];
        a -= entry * x[k];
        b -= entry * x[k | 1];
        c -= entry * x[k | 2];
        d -= entry * x[k | 3];
      }
      const reciprocal = 1 / data[j];
      x[at] = a * reciprocal;
      x[at | 1] = b * reciprocal;
      x[at | 2] = c * reciprocal;
      x[at | 3] = d * reciprocal;
    }
  }
}

/** Fills `TILE` with the strip times four columns, which are laid out as `loadStrip`'s rows are. */
function multiplyTile(
  data: Vector,
  start: number,
  gap: number,
  step: number,
  columns: number,
  length: number,
): void {
  const left = strip;
  const second = (columns > 1 ? gap : 0) | 0;
  const third = (columns > 2 ? second + gap : second) | 0;
  const fourth = (columns > 3 ? third + gap : third) | 0;
  let a0 = 0;
  let a1 = 0;
  let a2 = 0;
  let a3 = 0;
  let b0 = 0;
  let b1 = 0;
  let b2 = 0;
  let b3 = 0;
  let c0 = 0;
  let c1 = 0;
  let c2 = 0;
  let c3 = 0;
  let d0 = 0;
  let d1 = 0;
  let d2 = 0;
  let d3 = 0;
  for (let k = 0, j = start | 0; k < length; k++, j = (j + step) | 0) {
    const at = k << 2;
    const x0 = left[at];
    const x1 = left[at | 1];
    const x2 = left[at | 2];
    const x3 = left[at | 3];
    const a = data[j];
    a0 += a * x0;
    a1 += a * x1;
    a2 += a * x2;
    a3 += a * x3;
    const b = data[(j + second) | 0];
    b0 += b * x0;
    b1 += b * x1;
    b2 += b * x2;
    b3 += b * x3;
    const c = data[(j + third) | 0];
    c0 += c * x0;
    c1 += c * x1;
    c2 += c * x2;
    c3 += c * x3;
    const d = data[(j + fourth) | 0];
    d0 += d * x0;
    d1 += d * x1;
    d2 += d * x2;
    d3 += d * x3;
  }
  TILE[0] = a0;
  TILE[1] = a1;
  TILE[2] = a2;
  TILE[3] = a3;
  TILE[4] = b0;
  TILE[5] = b1;
  TILE[6] = b2;
  TILE[7] = b3;
  TILE[8] = c0;
  TILE[9] = c1;
  TILE[10] = c2;
  TILE[11] = c3;
  TILE[12] = d0;
  TILE[13] = d1;
  TILE[14] = d2;
  TILE[15] = d3;
}
