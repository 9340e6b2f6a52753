import { evaluateAll, type Search } from "../core/search";
import type { Task } from "../core/task";
import { symmetricEigen } from "../linalg/eigen";
import { solve } from "../linalg/lu";
import { identity, type Matrix, transposeTimes, zeros } from "../linalg/matrix";
import { addScaled, allFinite, clamp, maxNorm, scaled, type Vector } from "../linalg/vector";

/** A quadratic model of f about a point. */
export interface Fit {
  gradient: Vector;
  /** Conjugate directions, each of curvature 1. */
  directions: Matrix;
  /** Whether some curvature was too faint to measure, so that the next design is much longer. */
  faint: boolean;
}

const MOST_RESIZES = 3;
/** An axis changes by a factor within the first range, and is kept where that is in the second. */
const RESIZING = [0.2, 4] as const;
const CLOSE_ENOUGH = [0.5, 1.7];
/** An axis spans at most this share of the bounds' width, so that the diagonal probes fit too. */
const WIDEST_AXIS = 0.25;

/**
 * Central differences along axes that are long enough for f's curvature to stand well above its
 * noise. Each fit turns the axes to the curvature's own, so a narrow valley is probed far along its
 * floor and only a little across.
 */
export class CentralDesign {
  axes: Matrix;

  /** No axis moves a variable by more than its `reach`. */
  constructor(
    private readonly task: Task,
    steps: Vector,
    public reach: Vector,
  ) {
    this.axes = identity(task.n).map((row, i) => scaled(row, steps[i]));
    this.axes = this.axes.map((axis) => scaled(axis, Math.min(1, this.roomFor(axis))));
  }

  /** The nearest point about which all probes are within the bounds. */
  centreNear(x: Vector): Vector {
    const { lower, upper } = this.task;
    return x.map((at, i) => {
      const extent = Math.SQRT2 * maxNorm(this.axes.map((axis) => axis[i]));
      return clamp(at, lower[i] + extent, upper[i] - extent);
    });
  }

  /** Fits about a centre of value f, with axes that raise f by about `rise`. Undefined on failures. */
  *fit(centre: Vector, f: number, noise: number, rise: number): Search<Fit | undefined> {
    const { axes } = this;
    const { n } = this.task;
    const pairs = yield* this.probeAxes(centre, f, rise);
    if (!pairs.every(allFinite)) return undefined;
    const hessian = zeros(n, n);
    pairs.forEach(([ahead, behind], k) => (hessian[k][k] = ahead + behind - 2 * f));
    for (let i = 1; i < n; i++) {
      const diagonals = axes
        .slice(0, i)
        .map((axis) => scaled(addScaled(axes[i], 1, axis), Math.SQRT1_2));
      (yield* probe(centre, diagonals)).forEach(([ahead, behind], j) => {
        const mixed = ahead + behind - 2 * f - (hessian[i][i] + hessian[j][j]) / 2;
        if (mixed < Infinity) hessian[i][j] = hessian[j][i] = mixed;
      });
    }
    const gradient = solve(
      axes,
      pairs.map(([ahead, behind]) => (ahead - behind) / 2),
    );
    if (!gradient || !hessian.every(allFinite)) return undefined;
    const { values, vectors } = symmetricEigen(hessian.map((row) => scaled(row, 1 / rise)));
    // Noise alone makes eigenvalues of this size.
    const curvatures = values.map((value) =>
      Math.max(Math.abs(value) * rise, 2 * noise * Math.sqrt(n)),
    );
    const turned = vectors.map((vector) => transposeTimes(axes, vector));
    const factors = turned.map((axis, k) =>
      Math.min(Math.sqrt((2 * rise) / curvatures[k]), this.roomFor(axis)),
    );
    this.axes = turned.map((axis, k) => scaled(axis, factors[k]));
    const directions = turned.map((axis, k) => scaled(axis, 1 / Math.sqrt(curvatures[k])));
    return { gradient, directions, faint: Math.max(...factors) > 2 };
  }

  /** The values at both ends of each axis, which is resized until they rise by about `rise`. */
  private *probeAxes(centre: Vector, f: number, rise: number): Search<number[][]> {
    const { axes } = this;
    const { lower, upper } = this.task;
    const room = centre.map((x, i) => Math.min(x - lower[i], upper[i] - x) / Math.SQRT2);
    const pairs: number[][] = [];
    for (let round = 0, pending = [...axes.keys()]; pending.length > 0; round++) {
      const found = yield* probe(
        centre,
        pending.map((k) => axes[k]),
      );
      pending = pending.filter((k, j) => {
        const [ahead, behind] = (pairs[k] = found[j]);
        const wanted = clamp(Math.sqrt(rise / Math.abs((ahead + behind) / 2 - f)), ...RESIZING);
        const factor = Math.min(wanted, this.roomFor(axes[k], room));
        if (round === MOST_RESIZES || (factor > CLOSE_ENOUGH[0] && factor < CLOSE_ENOUGH[1]))
          return false;
        axes[k] = scaled(axes[k], factor);
        return true;
      });
    }
    return pairs;
  }

  /** The factor by which an axis may grow. */
  private roomFor(axis: Vector, room?: Vector): number {
    const { lower, upper } = this.task;
    const limit = (i: number): number =>
      Math.min(this.reach[i], room?.[i] ?? WIDEST_AXIS * (upper[i] - lower[i]));
    return 1 / maxNorm(axis.map((move, i) => move && move / limit(i)));
  }
}

function* probe(centre: Vector, moves: readonly Vector[]): Search<number[][]> {
  const points = moves.flatMap((move) => [1, -1].map((side) => addScaled(centre, side, move)));
  const found = yield* evaluateAll(points);
  return moves.map((_, k) => [found[2 * k].f, found[2 * k + 1].f]);
}
