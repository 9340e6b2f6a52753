import type { Ending, Search } from "../../../core/search";
import { areIdle } from "../../../numerics/scale/outputs";
import { type AutoContext, bestOf, hasProgressed } from "../context";
import type { Finding } from "../finding";
import { searchFrom } from "../nested";
import { runStage } from "../stage";
import { LOCAL_CHECK } from "./check";

/** They are first tried again after this many times n + 1 evaluations. */
const FIRST_RETRY = 3;

/**
 * Leaves out the variables that have no effect, and tries them again each time that the evaluations
 * have doubled: a rate has none only until its amplitude leaves 0.
 */
export function* solveActivePart(
  context: AutoContext,
  { inactive }: Finding,
  solve: (context: AutoContext, why: string) => Search<Ending>,
): Search<Ending | undefined> {
  const { idle, from } = inactive!;
  const free = [...from.x.keys()].filter((i) => !idle.includes(i));
  const why = "some variables have no effect";
  let due = FIRST_RETRY * (free.length + 1);
  function* haveWoken(): Search<boolean> {
    due *= 2;
    return !(yield* areIdle(context.task, bestOf(context), idle, context.steps));
  }
  const isOver = (_: unknown, spent: number): false | Search<boolean> => spent > due && haveWoken();
  const part = yield* runStage(context, {
    name: "active part",
    why,
    // From the same point its first probes are the same, and cost nothing.
    search: (inner) => searchFrom(inner, { from, free, isOver }, (some) => solve(some, why)),
  });
  if (!part?.result) return yield* solve(context, "more variables have an effect now");
  const before = bestOf(context);
  const found = yield* runStage(context, LOCAL_CHECK);
  return hasProgressed(context, before)
    ? yield* solve(
        { ...context, steps: found?.steps ?? context.steps },
        "more variables have an effect now",
      )
    : part.result;
}
