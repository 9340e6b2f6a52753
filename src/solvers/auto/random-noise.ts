import { pooledNoise } from "../../core/noise/draws";
import type { Ending, Request, Search } from "../../core/search";
import { searchResponseSurface } from "../methods/response-surface/response-surface";
import { type AutoContext, bestOf } from "./context";
import type { Descend } from "./method";
import { runStage } from "./stage";
import { isAtEdge } from "./stages/edge";
import { isStructured } from "./traits";
import { MOST_MODELLED } from "./tuning";

/** The best point is repeated after this many times n + 2 evaluations without a gain, … */
const FIRST_LULL = 2;
/** … and again after so many times as long, as two noisy counts can be equal by chance. */
const LULL_GROWTH = 8;
/** Under noise, only a gain of this many standard deviations ends a lull. */
const REAL_GAIN = 3;
/** The latest points that tell the size of the noise. */
const RECENT = 1000;

const AVERAGING = "averaging";

/**
 * Descends as if f were exact for as long as that gains more than any noise, and then averages the
 * noise out. Only a repeated point shows that noise is random, so a lull in the gains pays for one.
 */
export function* descendMindingNoise(context: AutoContext, descend: Descend): Search<Ending> {
  const { task, archive } = context;
  const descent = descend({ ...context, repeatable: true });
  let lull = FIRST_LULL * (task.n + 2);
  let noise = 0;
  let milestone = { point: bestOf(context), count: archive.count };
  let step = descent.next();
  for (; !step.done; step = descent.next(yield step.value)) {
    // The descent's own probe has found the noise. Its lulls must not cut the averaging short.
    if (beginsAveraging(step.value)) break;
    const [best, old] = [bestOf(context), milestone.point.evaluation];
    const gained = old.feasible
      ? best.evaluation.f < old.f - REAL_GAIN * noise
      : best.evaluation !== old;
    if (gained) milestone = { point: best, count: archive.count };
    const hasNews = archive.isRandom && noise === 0;
    if (!hasNews && archive.count < milestone.count + lull) continue;
    // Finding the edge of a failing region takes many evaluations that gain nothing.
    if (noise > 0 && isAtEdge(context)) milestone = { ...milestone, count: archive.count };
    else if (noise > 0 && canAverage(context)) break;
    if (!archive.isRandom) yield best.x.slice();
    if (archive.isRandom) noise = Math.sqrt(pooledNoise(archive.latest(RECENT))?.variance ?? 0);
    if (!hasNews && (noise === 0 || !canAverage(context))) lull *= LULL_GROWTH;
  }
  if (
    step.done &&
    (!archive.isRandom || !canAverage(context) || step.value.status === "unbounded")
  ) {
    return step.value;
  }
  return yield* averageOutNoise(context);
}

function beginsAveraging(request: Request): boolean {
  return "step" in request && request.quantities?.stage === AVERAGING;
}

function canAverage({ task }: AutoContext): boolean {
  return !isStructured(task) && task.n <= MOST_MODELLED;
}

export function* averageOutNoise(context: AutoContext): Search<Ending> {
  const ending = yield* runStage(
    { ...context, repeatable: false },
    {
      name: AVERAGING,
      why: "the function is noisy: one point gave two values",
      search: (inner) => searchResponseSurface(inner, context.steps),
    },
  );
  return ending!;
}
