import { FAILED } from "../../core/assess";
import type { Evaluation } from "../../core/search";
import type { SolverContext } from "../../core/solver";

/** A penalty is at least this large, and this many times the size of the real values. */
const LEAST = 1000;
const TOWERING = 100;
/** Near the largest number, as `sys.float_info.max` is, a value need not be round. */
const HUGE = 1e300;

/** Whether f is a constant such as 1e10 or 999999, as people return for a point that is invalid. */
function isSentinel(f: number, first: number, best: number): boolean {
  if (!(f >= LEAST && f < Infinity)) return false;
  if (f < TOWERING * Math.max(Math.abs(best), first === f ? 0 : Math.abs(first))) return false;
  return f > HUGE || [f, f + 1].some((value) => Number(value.toPrecision(1)) === value);
}

/** A jump to a huge constant would wreck any model and pass for noise, so it becomes a failure. */
export function withoutSentinel(
  { first, archive }: SolverContext<unknown>,
  evaluation: Evaluation,
): Evaluation {
  const best = archive.best?.evaluation;
  const isHidden = best?.feasible && isSentinel(evaluation.smooth, first.smooth, best.smooth);
  return isHidden ? FAILED : evaluation;
}

/** Tells the user once the same constant has come twice, which is no longer chance. */
export function sentinelWatch(
  context: SolverContext<unknown>,
): (evaluation: Evaluation) => Evaluation {
  let previous: number | undefined;
  return (evaluation) => {
    const shown = withoutSentinel(context, evaluation);
    if (shown === evaluation) return shown;
    const { smooth } = evaluation;
    if (smooth === previous) {
      const value = (context.task.maximize ? -smooth : smooth).toExponential();
      context.note(
        `The value ${value} is taken to mark an invalid point. ` +
          "`hardConstraints` would find the edge sooner.",
      );
    }
    previous = smooth;
    return shown;
  };
}
