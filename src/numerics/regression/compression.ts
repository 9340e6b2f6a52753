import type { Evaluation } from "../../core/search";
import { type Matrix, transposeTimes } from "../../linalg/matrix";
import { accumulate, dot, norm, scaled, type Vector } from "../../linalg/vector";

/** What is left of a vector below this share of it is rounding, and no new direction. */
const ROUNDING = 1e-15;

/**
 * Long residual vectors in an orthonormal basis of their own span. Lengths and angles are kept,
 * so the models are the same, but their cost no longer grows with the number of residuals.
 */
export class Compression {
  private basis: Matrix = [];
  private known = new Map<Evaluation, Vector>();

  constructor(private readonly size: number) {}

  /** Starts a new basis unless the present one can take all of these, and says if it did. */
  makeRoom(evaluations: readonly Evaluation[]): boolean {
    const needed = evaluations.filter((evaluation) => !this.known.has(evaluation)).length;
    if (this.known.size + needed <= this.size) return false;
    this.basis = [];
    this.known = new Map();
    return true;
  }

  vectorAt(coordinates: Vector): Vector {
    return transposeTimes(this.basis, coordinates);
  }

  coordinatesOf(evaluation: Evaluation): Vector {
    const known = this.known.get(evaluation);
    if (known) return known;
    const coordinates = new Float64Array(this.size);
    const rest = new Float64Array(evaluation.residuals);
    const size = norm(rest);
    for (let pass = 0; pass < 2; pass++) {
      this.basis.forEach((unit, k) => {
        const overlap = dot(unit, rest);
        accumulate(rest, -overlap, unit);
        coordinates[k] += overlap;
      });
    }
    const length = norm(rest);
    if (length > ROUNDING * size)
      coordinates[this.basis.push(scaled(rest, 1 / length)) - 1] = length;
    this.known.set(evaluation, coordinates);
    return coordinates;
  }
}
