export type Vector = Float64Array;

/** Small, since one vector that lives on keeps its whole slab alive. */
const SLAB_LENGTH = 256;
let slab = new ArrayBuffer(0);
let slabUsed = SLAB_LENGTH;

/** A vector of zeros. Short ones share a buffer, as one of their own takes five times as long. */
export function newVector(n: number): Vector {
  // Up to 64 bytes the engine stores a typed array in place, which is faster still.
  if (n <= 8 || n > SLAB_LENGTH / 4) return new Float64Array(n);
  if (slabUsed + n > SLAB_LENGTH) {
    slab = new ArrayBuffer(8 * SLAB_LENGTH);
    slabUsed = 0;
  }
  slabUsed += n;
  return new Float64Array(slab, 8 * (slabUsed - n), n);
}

export function copyOf(a: ArrayLike<number>): Vector {
  const copy = newVector(a.length);
  for (let i = 0; i < a.length; i++) copy[i] = a[i];
  return copy;
}

/** a *= t, in place. */
export function multiplyBy(a: Vector, t: number): void {
  for (let i = 0; i < a.length; i++) a[i] *= t;
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function norm(a: ArrayLike<number>): number {
  return Math.sqrt(dot(a, a));
}

export function maxNorm(a: ArrayLike<number>): number {
  let largest = 0;
  for (let i = 0; i < a.length; i++) largest = Math.max(largest, Math.abs(a[i]));
  return largest;
}

export function distance(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] - b[i]) * (a[i] - b[i]);
  return Math.sqrt(sum);
}

/** A new vector a + t·b. */
export function addScaled(a: Vector, t: number, b: ArrayLike<number>): Vector {
  const sum = newVector(a.length);
  for (let i = 0; i < a.length; i++) sum[i] = a[i] + t * b[i];
  return sum;
}

/** a += t·b, in place. */
export function accumulate(a: Vector, t: number, b: ArrayLike<number>): void {
  for (let i = 0; i < a.length; i++) a[i] += t * b[i];
}

export function subtract(a: Vector, b: ArrayLike<number>): Vector {
  return addScaled(a, -1, b);
}

export function scaled(a: ArrayLike<number>, t: number): Vector {
  const product = newVector(a.length);
  for (let i = 0; i < a.length; i++) product[i] = t * a[i];
  return product;
}

/** A copy of x with coordinate i moved by `step`. */
export function shifted(x: Vector, i: number, step: number): Vector {
  const moved = copyOf(x);
  moved[i] += step;
  return moved;
}

export function allFinite(a: ArrayLike<number>): boolean {
  for (let i = 0; i < a.length; i++) if (!Number.isFinite(a[i])) return false;
  return true;
}

export function equal(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return a.length === b.length;
}

export function clamp(value: number, lower: number, upper: number): number {
  return value < lower ? lower : value > upper ? upper : value;
}

/** Rounds halves away from zero. `Math.round` rounds them upward, which is asymmetric. */
export function roundAway(value: number): number {
  return value < 0 ? 0 - Math.round(-value) : Math.round(value);
}

/** The entries at these indices. */
export function pick(vector: Vector, indices: readonly number[]): Vector {
  const part = newVector(indices.length);
  for (let k = 0; k < indices.length; k++) part[k] = vector[indices[k]];
  return part;
}
