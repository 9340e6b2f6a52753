import type { KnownPoint } from "../../../core/archive";
import { type Search, stalled } from "../../../core/search";
import type { SolverContext } from "../../../core/solver";
import { clamp, scaled, type Vector } from "../../../linalg/vector";
import { Frame } from "../../../numerics/regression/frame";
import { findScales } from "../../../numerics/scale/outputs";
import { scalesFor, Scaling } from "../../../numerics/scale/scaling";
import { type ConstrainedEnding, descend, type DescentOptions, ROUNDING } from "./descent";
import { enterFeasibleSet } from "./entry";
import { hasFreeSlopes } from "./linearize";
import { NEARLY_FEASIBLE } from "./merit";

export interface ConstrainedOptions extends DescentOptions {
  /** How far the first step may move each variable, where the start does not tell. */
  steps?: Vector;
}

/** Descents that may end infeasible before the constraints are taken to be contradictory. */
const ATTEMPTS = 4;
/** A descent whose tolerance proves inflated is followed by one at this share of its scales. */
const CLOSER_SCALE = 0.03;
/** A descent has failed where it ends this share of f above the best point. */
const SAME_MINIMUM = 1e-6;
const MOST_JUMP_TRIES = 5;

/** Trust-region SQP, on quadratic models of f, or of its residuals, and of each constraint. */
export function* searchConstrained(
  context: SolverContext<unknown>,
  options: ConstrainedOptions,
): Search<ConstrainedEnding> {
  const { task, archive } = context;
  let from: KnownPoint = { x: task.start, evaluation: context.first };
  const isProbed = !options.steps && !(options.fromGradients && hasFreeSlopes(task));
  const scales = isProbed
    ? yield* findScales(task, from)
    : options.steps && scalesFor(options.steps);
  for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
    const scaling = new Scaling(task, scales, true);
    let { sqp, ending } = yield* descend(context, from, scaling, options);
    if (ending.status === "converged" && sqp.resolution.isInflated(sqp.merit)) {
      const closer = new Scaling(task, scaled(scaling.values, CLOSER_SCALE), true);
      ({ sqp, ending } = yield* descend(context, sqp.centre, closer, options));
    }
    const { merit, centre } = sqp;
    const isNearlyFeasible = merit.violation(centre.evaluation) < NEARLY_FEASIBLE;
    if (!centre.evaluation.feasible && isNearlyFeasible && archive.best?.evaluation.feasible) {
      yield* enterFeasibleSet(centre, archive.best);
    }
    const best = archive.best ?? centre;
    const lead = merit.gain(centre.evaluation, best.evaluation);
    const tolerated = SAME_MINIMUM * (1 + merit.size);
    const hasEntered = best.evaluation.feasible && lead >= -tolerated && isNearlyFeasible;
    if ((centre.evaluation.feasible || hasEntered) && lead <= tolerated) return ending;
    if (best.evaluation.feasible) {
      if (ending.status === "stalled") return ending;
      from = best;
    } else if (attempt > 1 && merit.violation(best.evaluation) < ROUNDING) {
      if (best.evaluation.equalities.length === 0) break;
      context.note(
        "The equalities hold to within rounding. Rescale them, or raise equalityTolerance.",
      );
      break;
    } else if (attempt < ATTEMPTS) from = yield* jump(context, best, scaling.values, attempt);
  }
  return archive.best?.evaluation.feasible
    ? stalled("Each descent from the best feasible point ended where a constraint is violated.")
    : { status: "infeasible", message: "No step lowers the violation of the constraints." };
}

/** A random point away from a local minimum of the violation. */
function* jump(
  { task, random }: SolverContext<unknown>,
  from: KnownPoint,
  scale: Vector,
  distance: number,
): Search<KnownPoint> {
  const frame = new Frame(task, from.x, scale);
  const within = (limit: number): number => clamp(limit, -distance, distance);
  for (let tries = 0; tries < MOST_JUMP_TRIES; tries++) {
    const x = frame.pointAt(
      from.x.map((_, i) => random.uniform(within(frame.lower[i]), within(frame.upper[i]))),
    );
    const evaluation = yield x;
    if (!evaluation.failed) return { x, evaluation };
  }
  return from;
}
