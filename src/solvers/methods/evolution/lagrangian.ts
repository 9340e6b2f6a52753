import type { Evaluation } from "../../../core/search";
import { power, square } from "../../../linalg/power";
import { constraintValues } from "../../../numerics/violation";

/**
 * The adaptive augmented Lagrangian of Atamna, Auger and Hansen (2016), by which a generation is
 * ranked. Without constraints it is f.
 */
export class Lagrangian {
  private multipliers: number[] = [];
  private penalties: number[] = [];
  private tightenings = 0;
  private previous: Evaluation | undefined;

  constructor(private readonly n: number) {}

  valueOf(evaluation: Evaluation): number {
    if (evaluation.failed || this.penalties.length === 0) return evaluation.f;
    return constraintsOf(evaluation).reduce((sum, value, i) => {
      const c = this.isActive(evaluation, i) ? value : -this.multipliers[i] / this.penalties[i];
      return sum + c * (this.multipliers[i] + (this.penalties[i] * c) / 2);
    }, evaluation.f);
  }

  /** Adapts to the evaluation of the distribution's mean. The first generation sets the scales. */
  adapt(mean: Evaluation, generation: readonly Evaluation[]): void {
    if (this.penalties.length === 0) this.calibrate(generation.filter(({ failed }) => !failed));
    const { previous, multipliers, penalties, n } = this;
    if (mean.failed || penalties.length === 0) return;
    this.previous = mean;
    if (!previous) return;
    const progress = Math.abs(this.valueOf(mean) - this.valueOf(previous));
    const before = constraintsOf(previous);
    const factor = power(2, 1 / Math.sqrt(n));
    constraintsOf(mean).forEach((c, i) => {
      const active = this.isActive(mean, i);
      multipliers[i] += (penalties[i] * c) / 5;
      if (i >= mean.equalities.length) multipliers[i] = Math.max(0, multipliers[i]);
      if (!active || this.tightenings > 0) return;
      const weak =
        penalties[i] * c * c < (10 * progress) / n ||
        5 * Math.abs(c - before[i]) < Math.abs(before[i]);
      penalties[i] *= weak ? power(factor, 0.25) : 1 / factor;
    });
  }

  /** Raises the penalties for good, as rounding in f hides small violations. False at the limit. */
  tighten(): boolean {
    if (this.penalties.length === 0 || this.tightenings++ >= 4) return false;
    this.penalties = this.penalties.map((penalty) => 100 * penalty);
    return true;
  }

  private isActive({ constraints, equalities }: Evaluation, i: number): boolean {
    const j = i - equalities.length;
    return j < 0 || constraints[j] * this.penalties[i] > -this.multipliers[i];
  }

  private calibrate(generation: readonly Evaluation[]): void {
    if (generation.length < 2) return;
    const range = (values: number[]): number => Math.max(...values) - Math.min(...values) || 1;
    const rows = generation.map(constraintsOf);
    const change = range(generation.map(({ f }) => f));
    this.penalties = rows[0].map(
      (_, i) => (100 * change) / square(range(rows.map((row) => row[i]))),
    );
    this.multipliers = rows[0].map(() => 0);
  }
}

/** Hard constraints need no price, as a point that violates one has no value. */
function constraintsOf(evaluation: Evaluation): number[] {
  const { equalities, constraints } = evaluation;
  return constraintValues(evaluation).slice(0, equalities.length + constraints.length);
}
