import { Packed } from "../../linalg/packed";
import { addGram } from "../../linalg/packed-products";
import { multiplyBy, type Vector } from "../../linalg/vector";

/** gradient·z + ½ zᵀ·hessian·z. */
export interface Quadratic {
  readonly gradient: Vector;
  readonly hessian: Packed;
}

export function flatQuadratic(n: number): Quadratic {
  return { gradient: new Float64Array(n), hessian: new Packed(n, n) };
}

/** The second-order expansion of an interpolant about a point, with its Hessian left implicit. */
export class Expansion {
  readonly gradient: Vector;
  /** The Hessian is `base` + Σⱼ curvatures[j]·zⱼ·zⱼᵀ over the first `count` points. */
  readonly curvatures: Vector;
  base: Packed | undefined;
  count = 0;
  private readonly weights: Vector;

  constructor(private readonly points: Packed) {
    this.gradient = new Float64Array(points.width);
    this.curvatures = new Float64Array(points.height);
    this.weights = new Float64Array(points.height);
  }

  /** out = Hessian·v. */
  times(v: Vector, out: Vector): void {
    const { base, points, curvatures, weights, count } = this;
    if (base) base.times(v, out);
    else out.fill(0);
    points.times(v, weights, count);
    for (let j = 0; j < count; j++) weights[j] *= curvatures[j];
    points.addRows(weights, out, count);
  }

  /** Writes the expansion out in full, over the quadratic whose Hessian is its base. */
  writeTo(prior: Quadratic): void {
    prior.gradient.set(this.gradient);
    addGram(prior.hessian, this.points, this.curvatures, this.count);
  }

  /** For an expansion without a base. */
  negate(): void {
    multiplyBy(this.gradient, -1);
    multiplyBy(this.curvatures, -1);
  }
}
