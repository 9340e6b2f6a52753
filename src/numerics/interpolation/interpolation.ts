import { zeros } from "../../linalg/matrix";
import { Packed } from "../../linalg/packed";
import { dot, type Vector } from "../../linalg/vector";
import { Expansion, flatQuadratic, type Quadratic } from "./expansion";

/** A point that the others predict to this share of its prior variance adds only rounding. */
const REDUNDANT = 1e-15;
/** The kernel's weights L and c. */
const AFFINE = 1e5;
const CUBIC = 0.004;

function kernel(t: number): number {
  return AFFINE * (1 + t) + t * t * (0.5 + (CUBIC / 6) * t);
}

/**
 * Least-change interpolation of several functions on one set of points, in coordinates where the
 * region of interest has about unit radius.
 *
 * Each model is its prior quadratic plus Σⱼ weightⱼ·κ(zⱼ·z), with κ(t) = L(1 + t) + t²/2 + c·t³/6.
 * Among interpolants it has the least change of Hessian in the Frobenius norm, as in Powell's
 * NEWUOA, except that changes of value and slope are cheap rather than free, and that a small cubic
 * term takes up what no quadratic explains. The kernel matrix is then positive definite, so points
 * come and go by stable O(m²) updates of its Cholesky factor.
 */
export class Interpolation {
  size = 0;
  readonly points: Packed;
  /** One per model. They may change only while the set is empty. */
  readonly priors: readonly Quadratic[];
  /** What each model predicted at the point last offered to `add`. */
  readonly predictions: Vector;
  /** For each model, the factor's inverse times what its prior leaves unexplained. */
  private readonly reduced: Packed;
  private readonly factor: Packed;
  private readonly expansion: Expansion;
  private readonly column: Vector;
  private readonly cosines: Vector;
  private readonly sines: Vector;

  constructor(n: number, capacity: number, models: number) {
    this.points = new Packed(capacity, n);
    this.priors = Array.from({ length: models }, () => flatQuadratic(n));
    // Whole blocks of four rows are the fastest.
    this.reduced = new Packed(4 * Math.ceil(models / 4), capacity);
    this.factor = new Packed(capacity, capacity);
    this.expansion = new Expansion(this.points);
    [this.column, this.cosines, this.sines] = zeros(3, capacity);
    this.predictions = new Float64Array(this.reduced.height);
  }

  /** Empties the set. Each model's expansion about z becomes its prior, with z as the origin. */
  condense(z: Vector): void {
    this.priors.forEach((prior, k) => this.expand(k, z).writeTo(prior));
    this.size = 0;
  }

  /** Appends z with a value for each model, unless it adds nothing. The set must have room. */
  add(z: Vector, values: Vector): boolean {
    const { points, factor, column, predictions, reduced, size: m } = this;
    const { data, width } = factor;
    points.setRow(m, z);
    points.times(z, column, m + 1);
    for (let j = 0; j <= m; j++) column[j] = kernel(column[j]);
    const own = column[m];
    factor.solveLower(column, m);
    let variance = own;
    for (let j = 0; j < m; j++) variance -= (data[m * width + j] = column[j]) * column[j];
    reduced.times(column, predictions, reduced.height, m);
    this.addPriors(z, predictions);
    if (!(variance > REDUNDANT * own)) return false;
    const deviation = (data[m * width + m] = Math.sqrt(variance));
    for (let k = 0; k < values.length; k++) {
      reduced.data[k * width + m] = (values[k] - predictions[k]) / deviation;
    }
    this.size++;
    return true;
  }

  /**
   * Removes point t, keeping the order of the rest. Without its row the factor has a superdiagonal,
   * which plane rotations clear.
   */
  remove(t: number): void {
    const { points, cosines, sines, reduced } = this;
    const { data, width } = this.factor;
    const m = --this.size;
    for (let i = t; i < m; i++) {
      const from = (i + 1) * width;
      const carried = this.rotateRow(data, from, i * width, t, i);
      const last = data[from + i + 1];
      const length = (data[i * width + i] = Math.sqrt(last * last + carried * carried));
      cosines[i] = last / length;
      sines[i] = carried / length;
    }
    for (let k = 0; k < this.priors.length; k++) {
      this.rotateRow(reduced.data, k * width, k * width, t, m);
    }
    points.data.copyWithin(t * points.width, (t + 1) * points.width, (m + 1) * points.width);
  }

  /** Moves a row, applying the rotations from `first` to before `end`, and gives what is left over. */
  private rotateRow(data: Vector, from: number, to: number, first: number, end: number): number {
    const { cosines, sines } = this;
    if (to !== from) for (let k = 0; k < first; k++) data[(to + k) | 0] = data[(from + k) | 0];
    let carried = data[from + first];
    for (let k = first; k < end; k++) {
      const next = data[(from + k + 1) | 0];
      data[(to + k) | 0] = cosines[k] * next + sines[k] * carried;
      carried = cosines[k] * carried - sines[k] * next;
    }
    return carried;
  }

  /** Entry (t, t) of the kernel matrix's inverse: large where the other points imply point t. */
  redundancy(t: number): number {
    const { cosines: x, size } = this;
    const { data, width } = this.factor;
    let squared = 0;
    for (let i = t; i < size; i++) {
      let sum = i === t ? 1 : 0;
      for (let k = t, j = i * width + t; k < i; k++, j = (j + 1) | 0) sum -= data[j] * x[k];
      x[i] = sum / data[i * width + i];
      squared += x[i] * x[i];
    }
    return squared;
  }

  /** The squared distance of each point from z. The array holds until the next call of any method. */
  squaredDistances(z: Vector): Vector {
    const { column, size } = this;
    const { data, width } = this.points;
    for (let j = 0; j < size; j++) {
      let sum = 0;
      for (let i = 0; i < width; i++) {
        const gap = data[j * width + i] - z[i];
        sum += gap * gap;
      }
      column[j] = sum;
    }
    return column;
  }

  /** Model k about z. An expansion holds until the next one, or until the set changes. */
  expand(k: number, z: Vector): Expansion {
    const { expansion } = this;
    const { gradient, hessian } = this.priors[k];
    hessian.times(z, expansion.gradient);
    for (let i = 0; i < z.length; i++) expansion.gradient[i] += gradient[i];
    expansion.base = hessian;
    this.factor.solveUpper(this.reduced.getRow(k, this.column), this.size);
    return this.addKernels(this.column, z);
  }

  /** The function that is 1 at point t and 0 at the others, about z. */
  expandLagrange(t: number, z: Vector): Expansion {
    this.expansion.gradient.fill(0);
    this.expansion.base = undefined;
    return this.addKernels(this.inverseColumn(t), z);
  }

  /** Overwrites `weights`. */
  private addKernels(weights: Vector, z: Vector): Expansion {
    const { points, expansion, size } = this;
    const { curvatures } = expansion;
    points.times(z, curvatures, size);
    for (let j = 0; j < size; j++) {
      const t = curvatures[j];
      curvatures[j] = weights[j] * (1 + CUBIC * t);
      weights[j] *= AFFINE + t * (1 + (CUBIC / 2) * t);
    }
    points.addRows(weights, expansion.gradient, size);
    expansion.count = size;
    return expansion;
  }

  private addPriors(z: Vector, out: Vector): void {
    const { priors } = this;
    for (let k = 0; k < priors.length; k++) {
      const { gradient, hessian } = priors[k];
      out[k] += hessian.halfForm(z) + dot(gradient, z);
    }
  }

  private inverseColumn(t: number): Vector {
    const { column, factor, size } = this;
    column.fill(0)[t] = 1;
    factor.solveLower(column, size);
    factor.solveUpper(column, size);
    return column;
  }
}
