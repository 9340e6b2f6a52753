import { Packed } from "./packed";
import { addGram } from "./packed-products";
import { multiplyBy, newVector, norm, type Vector } from "./vector";

/** The QR factors of up to n independent vectors of length n, which come and go in O(n²) each. */
export class UpdatedQr {
  size = 0;
  /** Vector i is Σⱼ lower[i][j]·(row j of basis). */
  private readonly basis: Packed;
  private readonly lower: Packed;
  private readonly overlaps: Vector;
  private readonly rest: Vector;

  /** It takes `most` vectors at a time. */
  constructor(n: number, most = n) {
    this.basis = new Packed(most, n);
    this.lower = new Packed(most, most);
    this.overlaps = newVector(most);
    this.rest = newVector(n);
  }

  copy(other: UpdatedQr): void {
    this.size = other.size;
    this.basis.data.set(other.basis.data);
    this.lower.data.set(other.lower.data);
  }

  /** Takes from v, in place, its part in the vectors' span. */
  project(v: Vector): void {
    const { basis, overlaps, size } = this;
    basis.times(v, overlaps, size);
    for (let j = 0; j < size; j++) overlaps[j] = -overlaps[j];
    basis.addRows(overlaps, v, size);
  }

  /** Adds to a symmetric matrix this multiple of the projection onto the vectors' span. */
  addProjection(to: Packed, factor: number): void {
    if (this.size > 0) addGram(to, this.basis, this.overlaps.fill(factor), this.size);
  }

  /** The combination of the vectors that is nearest to v. It holds until the next call. */
  coefficientsOf(v: Vector): Vector {
    this.basis.times(v, this.overlaps, this.size);
    this.lower.solveUpper(this.overlaps, this.size);
    return this.overlaps;
  }

  /**
   * Adds to v the shortest vector whose product with vector k is `productOf(k)`. Gives that one as a
   * combination of the vectors, which holds until the next call.
   */
  addShortest(v: Vector, productOf: (k: number) => number): Vector {
    const { overlaps, size } = this;
    for (let k = 0; k < size; k++) overlaps[k] = productOf(k);
    this.lower.solveLower(overlaps, size);
    this.basis.addRows(overlaps, v, size);
    this.lower.solveUpper(overlaps, size);
    return overlaps;
  }

  append(v: Vector): void {
    const { overlaps, rest, size } = this;
    const { data, width } = this.lower;
    for (let i = 0; i < rest.length; i++) rest[i] = v[i];
    for (let j = 0; j < width; j++) data[size * width + j] = 0;
    // Twice, as the vectors may be nearly parallel.
    for (let pass = 0; pass < 2; pass++) {
      this.project(rest);
      for (let j = 0; j < size; j++) data[size * width + j] -= overlaps[j];
    }
    multiplyBy(rest, 1 / (data[size * width + size] = norm(rest)));
    this.basis.setRow(this.size++, rest);
  }

  /** Removes vector t, keeping the order of the rest. Rotations clear the superdiagonal it leaves. */
  remove(t: number): void {
    const { data, width } = this.lower;
    const n = this.basis.width;
    const size = --this.size;
    data.copyWithin(t * width, (t + 1) * width, (size + 1) * width);
    for (let i = t; i < size; i++) {
      const at = i * width + i;
      const length = Math.sqrt(data[at] * data[at] + data[at + 1] * data[at + 1]);
      const cosine = data[at] / length;
      const sine = data[at + 1] / length;
      rotate(data, at, 1, width, size - i, cosine, sine);
      rotate(this.basis.data, i * n, n, 1, n, cosine, sine);
    }
  }
}

/** Rotates `count` pairs of entries that lie `gap` apart. */
function rotate(
  data: Vector,
  from: number,
  gap: number,
  stride: number,
  count: number,
  cosine: number,
  sine: number,
): void {
  for (let k = 0, j = from | 0; k < count; k++, j = (j + stride) | 0) {
    const first = data[j];
    const second = data[(j + gap) | 0];
    data[j] = cosine * first + sine * second;
    data[(j + gap) | 0] = cosine * second - sine * first;
  }
}
