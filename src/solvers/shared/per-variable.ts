import { InputError, plural } from "../../core/errors";
import type { Task } from "../../core/task";
import type { Vector } from "../../linalg/vector";
import { guessSteps } from "../../numerics/scale/axis";

/** An option's list with a number for each variable, cut down to the free variables. */
export function freeEntries(
  { n, fixed = [] }: Task,
  subject: string,
  list: readonly number[],
): Vector {
  if (list.length === n) return Float64Array.from(list);
  if (list.length === n + fixed.length) {
    return Float64Array.from(list.filter((_, i) => !fixed.includes(i)));
  }
  throw new InputError(
    `${subject} has ${plural(list.length, "number")}, but the problem has ` +
      `${plural(n + fixed.length, "variable")}. Give one for each.`,
  );
}

/** The option `initialStep`: one length for all the variables, or one for each. */
export function initialSteps(task: Task, given: readonly number[]): Vector {
  const steps =
    given.length === 1
      ? new Float64Array(task.n).fill(given[0])
      : freeEntries(task, "initialStep", given);
  const idle = steps.indexOf(0);
  if (idle < 0) return steps;
  throw new InputError(
    `initialStep is 0 for ${task.names[idle]}. Give a nonzero step, or fix the variable by equal bounds.`,
  );
}

/** The lengths that the option `initialStep` gives, or without it those that the start suggests. */
export function firstSteps(task: Task, given: readonly number[] | null): Vector {
  return given ? initialSteps(task, given).map(Math.abs) : guessSteps(task);
}
