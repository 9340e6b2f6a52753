import type { Search } from "../../../core/search";
import { cholesky, solveCholesky } from "../../../linalg/cholesky";
import {
  gram,
  identity,
  type Matrix,
  multiply,
  transposeTimes,
  zeros,
} from "../../../linalg/matrix";
import { square } from "../../../linalg/power";
import { accumulate, dot, norm, scaled, subtract, type Vector } from "../../../linalg/vector";
import type { Hull, Mixture } from "../../papers/atoms/hull";
import type { Outputs } from "../../../numerics/derivatives";
import { CENTRAL_STEP, FORWARD_STEP, slopeThrough } from "../../../numerics/differences";
import { minimaxWeights } from "../../../numerics/quadratic-program";
import type { Model, Structure } from "./model";

/** An atom that is nearer to the others' span than this share of the hull adds no dimension. */
const FLAT = 1e-7;

/** The hull of the atoms, outside of which f is never called. */
export class HullStructure implements Structure<Mixture> {
  /** Each variable's range over the atoms. */
  private readonly widths: Vector;
  /** Atoms that span the hull's dimensions. */
  private readonly corners = [0];
  /** Turns the slopes along the edges from the first corner into those along the variables. */
  private readonly toAxes: Matrix;

  constructor(private readonly hull: Hull) {
    const { atoms } = hull;
    const edges = atoms.map((atom) => subtract(atom, atoms[0]));
    this.widths = atoms[0].map(
      (_, i) => edges.reduce((w, e) => Math.max(w, Math.abs(e[i])), 0) || 1,
    );
    const relative = edges.map((edge) => edge.map((move, i) => move / this.widths[i]));
    const rests = relative.map((edge) => edge.slice());
    for (;;) {
      const lengths = rests.map(norm);
      const k = lengths.indexOf(lengths.reduce((a, b) => Math.max(a, b)));
      if (lengths[k] <= FLAT) break;
      this.corners.push(k);
      const unit = scaled(rests[k], 1 / lengths[k]);
      for (const rest of rests) accumulate(rest, -dot(unit, rest), unit);
    }
    const frame = this.corners.slice(1).map((k) => relative[k]);
    const factor = cholesky(gram(frame));
    this.toAxes = factor
      ? Array.from(this.widths, (width, i) =>
          solveCholesky(
            factor,
            frame.map((edge) => edge[i] / width),
          ),
        )
      : zeros(this.widths.length, frame.length);
  }

  step(model: Model, here: Mixture): Search<Mixture> {
    return this.hull.evaluate(minimizeInHull(model, this.hull.atoms) ?? here.weights);
  }

  *slopes(here: Mixture, outputs: Outputs, precise: boolean): Search<Matrix | undefined> {
    const offsets = precise ? [CENTRAL_STEP, 2 * CENTRAL_STEP] : [FORWARD_STEP];
    const found = yield* this.hull.evaluateAll(
      this.corners.flatMap((k) =>
        offsets.map((t) => scaled(here.weights, 1 - t).with(k, (1 - t) * here.weights[k] + t)),
      ),
    );
    if (found.some(({ evaluation }) => evaluation.failed)) return undefined;
    const [first, ...rest] = this.corners.map(() => {
      const probes = offsets.map((offset) => ({ offset, evaluation: found.shift()!.evaluation }));
      return Float64Array.from(outputs(here.evaluation), (_, j) =>
        slopeThrough(here.evaluation, probes, (e) => outputs(e)[j]),
      );
    });
    return multiply(
      this.toAxes,
      rest.map((slopes) => subtract(slopes, first)),
    );
  }

  // eslint-disable-next-line require-yield
  *curvature(_: Mixture, g: Vector): Search<Matrix> {
    const fall = norm(g.map((slope, i) => slope * this.widths[i]));
    return identity(g.length).map((row, i) => scaled(row, fall / square(this.widths[i])));
  }
}

/** The atoms' weights at the model's least point. This problem is the dual of a minimax one. */
function minimizeInHull({ x, g, b }: Model, atoms: readonly Vector[]): Vector | undefined {
  const factor = cholesky(b);
  if (!factor) return undefined;
  const moves = atoms.map((atom) => subtract(atom, x));
  return minimaxWeights(
    moves.map((move) => ({ normal: transposeTimes(factor, move), value: -dot(g, move) })),
  );
}
