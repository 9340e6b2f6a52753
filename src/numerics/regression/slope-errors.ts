import { symmetricEigen } from "../../linalg/eigen";
import { gram, type Matrix } from "../../linalg/matrix";
import { newScratch, Packed } from "../../linalg/packed";
import { solveLowerRows } from "../../linalg/packed-products";
import { addRankOne } from "../../linalg/packed-updates";
import type { UpdatedQr } from "../../linalg/updated-qr";
import { dot, multiplyBy, norm, scaled, type Vector } from "../../linalg/vector";

/** The reach given to a direction about which the points say nothing. */
const UNKNOWN_REACH = 1e8;
/** One pass of Gram-Schmidt is enough for a column that keeps this share of its length. */
const LITTLE_CANCELLED = 0.5;
const POWER_ITERATIONS = 6;
/** A column that keeps less than this share is rounding. */
const ROUNDING = 1e-14;

export interface Weakness {
  direction: Vector;
  /** The slopes' error for a unit curvature: about the distance to the nearest point that way. */
  reach: number;
}

/** How well a regression determines its slopes, from its whitened matrix X. */
export class SlopeErrors {
  /** S, with S·Sᵀ = (XᵀX)⁻¹, the slopes' covariance. */
  readonly root: Packed;
  /** Whether the points span every direction. */
  complete = true;
  private known: Weakness | undefined;

  /** Takes X's columns, `count` long, as rows, and turns them into those of X·S: orthonormal. */
  constructor(
    readonly basis: Packed,
    count: number,
  ) {
    const n = basis.height;
    // Gram-Schmidt, twice over as the points differ widely in weight, gives Rᵀ, and S is R⁻¹.
    const lower = new Packed(n, n);
    const column = newScratch(basis.width);
    const overlaps = newScratch(n);
    for (let j = 0; j < n; j++) {
      const size = norm(basis.getRow(j, column));
      for (let pass = 0; pass < 2; pass++) {
        basis.times(column, overlaps, j, count);
        for (let i = 0; i < j; i++) lower.data[j * n + i] += overlaps[i];
        multiplyBy(overlaps, -1);
        basis.addRows(overlaps, column, j, count);
        if (norm(column) > LITTLE_CANCELLED * size) break;
      }
      const length = norm(column);
      const independent = length > ROUNDING * size && length > 1 / UNKNOWN_REACH;
      this.complete &&= independent;
      lower.data[j * n + j] = independent ? length : 1 / UNKNOWN_REACH;
      multiplyBy(column, independent ? 1 / length : 0);
      basis.setRow(j, column);
    }
    this.root = new Packed(n, n);
    for (let i = 0; i < n; i++) this.root.data[i * (n + 1)] = 1;
    solveLowerRows(lower, this.root, n, true);
  }

  /**
   * Appends the row x to X as row `index`, given v = Sᵀ·x, by Potter's update of the root. Gives
   * S·v and X·S·v, as they were before.
   */
  append(v: Vector, index: number): { gain: Vector; overlap: Vector } {
    const { root, basis } = this;
    const gain = newScratch(v.length);
    const overlap = newScratch(index + 1);
    for (let j = 0; j < v.length; j++) basis.data[j * basis.width + index] = v[j];
    root.times(v, gain);
    basis.addRows(v, overlap, v.length, index + 1);
    const variance = 1 + dot(v, v);
    const shrink = scaled(v, -1 / (variance + Math.sqrt(variance)));
    addRankOne(root, gain, shrink);
    addRankOne(basis, shrink, overlap, index + 1);
    this.known = undefined;
    return { gain, overlap };
  }

  /** No direction has more reach than this, which costs far less than finding the weakest. */
  get bound(): number {
    return norm(this.root.data);
  }

  /** The direction in which the slopes are least certain, of those at right angles to `excluded`. */
  weakest(excluded?: UpdatedQr): Weakness {
    const isWhole = !excluded?.size;
    if (isWhole && this.known) return this.known;
    const { root } = this;
    const [direction, image] = [newScratch(root.height), newScratch(root.height)];
    // Power iterations, from a vector that has a share of every direction.
    for (let i = 0; i < image.length; i++) direction[i] = Math.sqrt(root.squaredRow(i) / (1 + i));
    let variance = 0;
    excluded?.project(direction);
    for (let k = 0; k < POWER_ITERATIONS; k++) {
      root.addRows(direction, image.fill(0));
      root.times(image, direction);
      excluded?.project(direction);
      variance = norm(direction);
      multiplyBy(direction, 1 / variance);
    }
    const weakness = {
      direction,
      reach: excluded?.size === image.length ? 0 : Math.sqrt(variance),
    };
    if (isWhole) this.known = weakness;
    return weakness;
  }

  /** At most `count` orthonormal directions, from that in which the slopes are least certain. */
  weakDirections(count: number): Matrix {
    if (count <= 1) return count === 1 ? [this.weakest().direction] : [];
    return symmetricEigen(gram(this.root.rows())).vectors.reverse().slice(0, count);
  }
}
