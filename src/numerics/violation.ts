import type { Evaluation } from "../core/search";
import { newVector, type Vector } from "../linalg/vector";

/** The values of all constraints, in the order that methods keep: equalities, soft, then hard. */
export function constraintValues(evaluation: Evaluation): number[] {
  const values = evaluation.equalities.slice();
  for (const value of evaluation.constraints) values.push(value);
  for (const value of evaluation.hardConstraints) values.push(value);
  return values;
}

/**
 * How far each of such values is from being met, of which the first `equalities` must be 0 and the
 * rest at most 0. A method weighs these and takes the norm that suits it.
 */
export function violations(values: ArrayLike<number>, equalities: number): Vector {
  const amounts = newVector(values.length);
  for (let j = 0; j < values.length; j++) {
    amounts[j] = j < equalities ? Math.abs(values[j]) : Math.max(values[j], 0);
  }
  return amounts;
}

export function violationsAt(evaluation: Evaluation): Vector {
  return violations(constraintValues(evaluation), evaluation.equalities.length);
}
