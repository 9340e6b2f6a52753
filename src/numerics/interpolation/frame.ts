import { symmetricEigen } from "../../linalg/eigen";
import { Packed } from "../../linalg/packed";
import { clamp, copyOf, maxNorm, multiplyBy, newVector, type Vector } from "../../linalg/vector";
import type { Basis } from "../basis";
import type { Quadratic } from "./expansion";

/** The most that one `reshape` stretches an axis. */
const MOST_STRETCH = 3;
/** The most that the frame's condition number may grow: beyond it, z loses too many digits. */
const MOST_DISTORTION = 1e7;
/** Curvatures below this share of the largest are lost in the model's errors. */
const LEAST_CURVATURE = 1e-8;

/** Local coordinates z, with x = origin + Σₖ z[k]·(axis k). A ball in z is an ellipsoid in x. */
export class Frame {
  axes: Packed;
  /** How often the axes have turned, and the product of all the lengths made their unit. */
  shape = 0;
  unit = 1;
  /** The rows that take x − origin to z. */
  private inverse: Packed;
  private spares: [Packed, Packed];
  private readonly turn: Packed;
  private readonly offset: Vector;

  constructor(
    public origin: Vector,
    private readonly scales: Vector,
    basis?: Basis,
  ) {
    const n = origin.length;
    const square = (): Packed => new Packed(n, n);
    [this.axes, this.inverse, this.turn] = [square(), square(), square()];
    this.spares = [square(), square()];
    scales.forEach((scale, i) => {
      this.axes.data[i * n + i] = scale;
      this.inverse.data[i * n + i] = 1 / scale;
    });
    basis?.axes.forEach((axis, k) => this.axes.setRow(k, axis));
    basis?.dual.forEach((row, k) => this.inverse.setRow(k, row));
    this.offset = new Float64Array(n);
  }

  toLocal(x: Vector, z: Vector): Vector {
    const { offset, origin } = this;
    for (let i = 0; i < x.length; i++) offset[i] = x[i] - origin[i];
    this.inverse.times(offset, z);
    return z;
  }

  /** A new point: x moved by a step in local coordinates. */
  moved(x: Vector, step: Vector): Vector {
    const point = newVector(x.length);
    this.axes.addRows(step, point);
    for (let i = 0; i < x.length; i++) point[i] += x[i];
    return point;
  }

  basis(): Basis {
    return { axes: this.axes.rows(), dual: this.inverse.rows() };
  }

  /** The half-widths of the box around the unit ball. */
  extents(): Vector {
    const { data, width: n } = this.axes;
    const extents = newVector(n);
    for (let i = 0; i < n; i++) {
      let sum = 0;
      for (let k = 0; k < n; k++) sum += data[k * n + i] * data[k * n + i];
      extents[i] = Math.sqrt(sum);
    }
    return extents;
  }

  /** Makes `length` the unit, and rewrites the quadratics to match. */
  rescale(length: number, quadratics: readonly Quadratic[]): void {
    this.unit *= length;
    multiplyBy(this.axes.data, length);
    multiplyBy(this.inverse.data, 1 / length);
    for (const { gradient, hessian } of quadratics) {
      multiplyBy(gradient, length);
      multiplyBy(hessian.data, length * length);
    }
  }

  /**
   * Turns and stretches the axes, at constant volume, part of the way to where this Hessian is a
   * multiple of the identity, and rewrites the quadratics to match. Least change in such a frame is
   * to least change in a fixed one what BFGS is to Powell's symmetric Broyden update.
   * Curvatures below `floor` count as equal.
   */
  reshape(hessian: Packed, floor: number, quadratics: readonly Quadratic[]): void {
    const { turn } = this;
    const { values, vectors } = symmetricEigen(hessian.rows());
    const stretches = stretchesFor(values, floor);
    if (!stretches) return;
    const [axes, inverse] = this.spares;
    const setTurn = (power: 1 | -1): void =>
      vectors.forEach((vector, k) => {
        const factor = power > 0 ? stretches[k] : 1 / stretches[k];
        for (let i = 0; i < vector.length; i++) turn.data[k * turn.width + i] = factor * vector[i];
      });
    setTurn(-1);
    this.multiply(turn, this.inverse, inverse);
    setTurn(1);
    this.multiply(turn, this.axes, axes);
    if (!(this.size(axes, -1) * this.size(inverse, 1) < MOST_DISTORTION)) return;
    this.shape++;
    this.spares = [this.axes, this.inverse];
    [this.axes, this.inverse] = [axes, inverse];
    for (const quadratic of quadratics) {
      turn.times(copyOf(quadratic.gradient), quadratic.gradient);
      this.turnHessian(quadratic.hessian);
    }
  }

  /** hessian ← turn·hessian·turnᵀ. */
  private turnHessian(hessian: Packed): void {
    const { turn, offset } = this;
    const { data, width: n } = hessian;
    const [half] = this.spares;
    const row = newVector(n);
    this.multiply(turn, hessian, half);
    for (let i = 0; i < n; i++) {
      turn.times(half.getRow(i, offset), row, i + 1);
      for (let k = 0; k <= i; k++) data[i * n + k] = data[k * n + i] = row[k];
    }
  }

  private multiply(left: Packed, right: Packed, product: Packed): void {
    const row = newVector(left.width);
    for (let i = 0; i < left.height; i++) {
      right.addRows(left.getRow(i, this.offset), row.fill(0));
      product.setRow(i, row);
    }
  }

  /** The root mean square of the rows' lengths, with each variable's scale to this power. */
  private size({ data, width: n }: Packed, power: 1 | -1): number {
    let sum = 0;
    for (let i = 0; i < n; i++) {
      const factor = power > 0 ? this.scales[i] : 1 / this.scales[i];
      for (let k = 0; k < n; k++) sum += data[k * n + i] * factor * (data[k * n + i] * factor);
    }
    return Math.sqrt(sum / n);
  }
}

/** A factor for each eigenvector, their product being 1. */
function stretchesFor(curvatures: Vector, floor: number): number[] | undefined {
  const largest = maxNorm(curvatures);
  if (!(largest > 0 && largest < Infinity)) return undefined;
  const limit = Math.log(MOST_STRETCH);
  // The fourth root goes half way. Going all the way would follow the model's errors too.
  const wanted = [...curvatures].map(
    (v) => -Math.log((Math.abs(v) + floor) / largest + LEAST_CURVATURE) / 4,
  );
  return centred(centred(wanted).map((v) => clamp(v, -limit, limit))).map(Math.exp);
}

function centred(values: number[]): number[] {
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  return values.map((value) => value - mean);
}
