import type { Evaluation } from "../../../core/search";
import { power } from "../../../linalg/power";
import { addScaled, copyOf, maxNorm, norm, type Vector } from "../../../linalg/vector";
import { violations, violationsAt } from "../../../numerics/violation";
import type { LocalModel, Models } from "../models/models";

/** Where each kind of output begins: after the objective's come equalities, then inequalities. */
export interface Layout {
  /** How many outputs stand for residuals; 0 where the first is f itself. */
  squares: number;
  equalities: number;
  inequalities: number;
  /** The hard constraints are the last inequalities. */
  hard: number;
}

/** The penalty stays this many times above the least at which a step would count as a gain. */
const PENALTY_MARGIN = 1.5;
/** With slopes weighted to 1, a violation always costs this much, lest the search ignore it. */
const LEAST_PENALTY = 0.3;
/** A penalty that is no longer needed falls by this factor a step, as a high one shortens steps. */
const PENALTY_DECAY = 0.5;
/** Fitted slopes are uncertain, so the weights move only this share of the way at each step. */
const PACE = 0.3;
/** Within this distance of the feasible set, the search is not running away. */
export const NEARLY_FEASIBLE = 0.01;
/** A violation that grows again by the first factor shows a penalty that is too low, by about the second. */
const STRAYING = 1.5;
const PENALTY_RAISE = 10;
/** A constraint that cannot be met has no slope at its least, and this share of its value stands in. */
const SLOPE_FLOOR = 0.01;

/**
 * The exact penalty function f + penalty·‖violations‖. Each output is weighted by the inverse of
 * its slope, so that violations are distances, and the units of f and the constraints drop out.
 */
export class Merit {
  penalty = 0;
  readonly layout: Layout;
  private readonly weights: Vector;
  /**
   * Slopes grow with the violation, so weights that always followed them would let the search run
   * away. No violation gets cheaper until the search is back to that of the `reference`.
   */
  private mayRelax = true;
  private reference: Evaluation | undefined;

  constructor(private readonly models: Models) {
    const { squares, weights, centre } = models;
    const { equalities, hardConstraints } = centre.evaluation;
    const first = squares || 1;
    this.weights = weights;
    this.layout = {
      squares,
      equalities: first,
      inequalities: first + equalities.length,
      hard: weights.length - hardConstraints.length,
    };
  }

  get objectiveWeight(): number {
    const [weight] = this.weights;
    return this.layout.squares > 0 ? weight * weight : weight;
  }

  /** f at the centre, unweighted. */
  get value(): number {
    return this.models.centre.evaluation.f;
  }

  /** The size of the weighted f at the centre. */
  get size(): number {
    return Math.abs(this.value) * this.objectiveWeight;
  }

  violation(evaluation: Evaluation): number {
    const amounts = violationsAt(evaluation);
    for (let j = 0; j < amounts.length; j++) amounts[j] *= this.weights[this.layout.equalities + j];
    return norm(amounts);
  }

  /** Raises the penalty where a step takes a growing violation further yet, and says if it did. */
  discourage(evaluation: Evaluation): boolean {
    const before = Math.max(NEARLY_FEASIBLE, this.violation(this.models.centre.evaluation));
    const strays = !this.mayRelax && this.violation(evaluation) > STRAYING * before;
    if (strays) this.penalty *= PENALTY_RAISE;
    return strays;
  }

  /** The violations among weighted outputs. */
  violationsIn(values: Vector): Vector {
    const { equalities, inequalities } = this.layout;
    return violations(values.subarray(equalities), inequalities - equalities);
  }

  /** How much a change of the weighted outputs lowers the violation. */
  restoration(values: Vector, change: Vector): number {
    return norm(this.violationsIn(values)) - norm(this.violationsIn(addScaled(values, 1, change)));
  }

  /** The largest violation of an inequality, among weighted outputs. */
  excess(values: Vector): number {
    return maxNorm(violations(values.subarray(this.layout.inequalities), 0));
  }

  /** Steps aim this far inside the inequalities, since only points that meet them exactly count. */
  withMargins(values: Vector, margin: number): Vector {
    const shifted = copyOf(values);
    for (let i = this.layout.inequalities; i < values.length; i++) shifted[i] += margin;
    return shifted;
  }

  /** How much lower the merit is at `to` than at `from`. */
  gain(from: Evaluation, to: Evaluation): number {
    if (to.failed) return -Infinity;
    const fall = (from.f - to.f) * this.objectiveWeight;
    return fall + this.penalty * (this.violation(from) - this.violation(to));
  }

  /**
   * Sets the penalty for a step that is to raise f by `growth` and lower the violation by
   * `restoration`, and returns the gain that it predicts.
   */
  expect(growth: number, restoration: number, multipliers: Vector | undefined): number {
    const price = Math.max(norm(multipliers ?? []), restoration > 0 ? growth / restoration : 0);
    const kept = (this.mayRelax ? PENALTY_DECAY : 1) * this.penalty;
    this.penalty = Math.max(PENALTY_MARGIN * price, LEAST_PENALTY, kept);
    return this.penalty * restoration - growth;
  }

  /** Moves the weights this share of the way, in the logarithm, to those that the model suggests. */
  reweigh({ quadratic, values }: LocalModel, pace = PACE): void {
    const { weights, layout, reference } = this;
    const { centre, multipliers } = this.models;
    const limit = reference ? Math.max(NEARLY_FEASIBLE, this.violation(reference)) : Infinity;
    this.mayRelax = this.violation(centre.evaluation) <= limit;
    if (this.mayRelax) this.reference = centre.evaluation;
    const { byOutput } = quadratic.slopeSquares();
    const factorFor = (slope: number): number => power(slope || 1, -pace);
    let squared = 0;
    for (let i = 0; i < layout.equalities; i++) squared += byOutput[i];
    const common = factorFor(Math.sqrt(squared));
    for (let i = 0; i < layout.equalities; i++) weights[i] *= common;
    const gain = layout.squares > 0 ? common * common : common;
    this.penalty *= gain;
    for (let i = layout.equalities; i < weights.length; i++) {
      const wanted = factorFor(Math.sqrt(byOutput[i]) + SLOPE_FLOOR * Math.abs(values[i]));
      const factor = this.mayRelax ? wanted : Math.max(1, wanted);
      weights[i] *= factor;
      if (multipliers) multipliers[i] *= gain / factor;
    }
  }
}
