import type { KnownPoint } from "../../../core/archive";
import { evaluateAll, type Search } from "../../../core/search";
import type { SolverContext } from "../../../core/solver";
import { accumulate, distance, type Vector } from "../../../linalg/vector";

/** An evaluated convex combination of the atoms. */
export interface Mixture extends KnownPoint {
  weights: Vector;
  f: number;
}

/** Evaluates mixtures of the atoms, and reports the weights of the best. */
export class Hull {
  readonly atoms: readonly Vector[];
  best: Mixture;
  /** The weights of the points under way, of which a run that is cut short may have found its best. */
  private pending: readonly Vector[] = [];

  constructor(private readonly context: SolverContext<unknown>) {
    const { task, first } = context;
    this.atoms = task.atoms!;
    const gaps = this.atoms.map((atom) => distance(atom, task.start));
    const weights = new Float64Array(gaps.length);
    weights[gaps.indexOf(gaps.reduce((a, b) => Math.min(a, b)))] = 1;
    this.best = { weights, x: task.start, f: first.f, evaluation: first };
    context.report((best) => {
      const gap = (candidate: Vector): number => distance(this.pointOf(candidate), best);
      const found = this.pending.reduce((a, b) => (gap(b) < gap(a) ? b : a), this.best.weights);
      return { weights: Array.from(found), activeAtoms: supportOf(found) };
    });
  }

  *evaluate(weights: Vector): Search<Mixture> {
    return (yield* this.evaluateAll([weights]))[0];
  }

  *evaluateAll(batch: readonly Vector[]): Search<Mixture[]> {
    this.pending = batch;
    const points = batch.map((weights) => this.pointOf(weights));
    const evaluations = points.length === 1 ? [yield points[0]] : yield* evaluateAll(points);
    const mixtures = evaluations.map((evaluation, k) => ({
      weights: batch[k],
      x: points[k],
      f: evaluation.f,
      evaluation,
    }));
    for (const mixture of mixtures) if (mixture.f < this.best.f) this.best = mixture;
    return mixtures;
  }

  /** Summed afresh each time, so that an atom of zero weight leaves no trace in x. */
  pointOf(weights: Vector): Vector {
    const x = new Float64Array(this.context.task.n);
    weights.forEach((weight, k) => weight > 0 && accumulate(x, weight, this.atoms[k]));
    return x;
  }
}

export function supportOf(weights: Vector): number[] {
  return [...weights.keys()].filter((k) => weights[k] > 0);
}
