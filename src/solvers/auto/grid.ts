import { converged, type Ending, type Search } from "../../core/search";
import { addScaled, dot, scaled, shifted, type Vector } from "../../linalg/vector";
import { probeAxes, secondDifference } from "../../numerics/differences";
import { trustRegion } from "../methods/models/trust-region";
import { delegate } from "../shared/delegate";
import { type AutoContext, bestOf, hasProgressed } from "./context";
import type { Descend } from "./method";
import { searchFrom } from "./nested";
import { runStage, type Stage } from "./stage";
import { CUT_OFF, meshSearch, solverStage } from "./stages/solvers";
import { MOST_MODELLED } from "./tuning";

/** Enough to tell whether a neighbour, or a poll, leads anywhere better. */
const ROUGH_TOLERANCE = 1e-4;
/** The pairs of more granular variables than this are too many to try. */
const MOST_PAIRED = 4;
/** A grid is fine if it has this many steps, each with this share of the coarsest one's effect. */
const MANY_STEPS = 20;
const FINE = 1e-2;
/** MADS begins at this share of the first steps, as the models have made the long ones. */
const MESH_SCALE = 0.3;
// In multiples of n + 1 evaluations: rounded models soon circle, and the rest only seek a way on.
const ROUNDED_PATIENCE = 6;
const ROUNDED_LIMIT = 60;
const POLL_LIMIT = 40;
const NEIGHBOUR_LIMIT = 20;

/** Minimizes where some or all variables are granular. `descend` takes a continuous problem. */
export function* descendOnGrid(context: AutoContext, descend: Descend): Search<Ending> {
  const { n, granularity } = context.task;
  const continuous = [...granularity.keys()].filter((i) => granularity[i] === 0);
  const why = "some variables are granular";
  if (n > MOST_MODELLED) return (yield* runStage(context, meshSearch(why, MESH_SCALE))) ?? CUT_OFF;
  const rounded = { solver: trustRegion, why: "long steps hardly feel the granularity" };
  yield* runStage(context, {
    ...solverStage(rounded),
    patience: ROUNDED_PATIENCE * (n + 1),
    limit: ROUNDED_LIMIT * (n + 1),
  });
  const granular = [...granularity.keys()].filter((i) => granularity[i] > 0);
  const coarse = (yield* runStage(context, coarseness(granular))) ?? granular;
  if (coarse.length < granular.length) {
    // Rounding the coarse variables spoils the models, so they are held, and then moved one by one.
    const followers = [...granularity.keys()].filter((i) => !coarse.includes(i));
    yield* runStage(context, {
      ...neighbour(followers, new Float64Array(n)),
      name: "fine part",
      why: "the coarse variables are held",
    });
    yield* walk(context, followers, singlesOf(granularity, coarse));
  }
  if (continuous.length === 0)
    return (yield* runStage(context, meshSearch(why, MESH_SCALE))) ?? CUT_OFF;
  const singles = singlesOf(granularity, granular);
  for (;;) {
    const ending = (yield* runStage(context, continuousPart(continuous, descend))) ?? CUT_OFF;
    if (ending.status === "unbounded") return ending;
    const polished = bestOf(context);
    yield* walk(context, continuous, singles);
    if (!hasProgressed(context, polished)) yield* walk(context, continuous, pairsOf(singles));
    // The walks move one or two granular variables, and MADS any number.
    const poll = meshSearch(why, MESH_SCALE, { extendedPoll: false, xTolerance: ROUGH_TOLERANCE });
    yield* runStage(context, { ...poll, limit: POLL_LIMIT * (n + 1) });
    if (hasProgressed(context, polished)) continue;
    if (ending.status !== "converged") return ending;
    return converged(
      "No step in a granular variable is better, even with the others solved again.",
    );
  }
}

function continuousPart(free: number[], descend: Descend): Stage<Ending | undefined> {
  return {
    name: "continuous part",
    why: "the granular variables are held",
    *search(context) {
      const from = bestOf(context);
      // What is infeasible here may be feasible at the next grid point, so that comes first.
      const { result } = yield* searchFrom(context, { from, free }, (part) =>
        from.evaluation.feasible ? descend(part) : restoreThen(part, descend),
      );
      return result;
    },
  };
}

function* restoreThen(part: AutoContext, descend: Descend): Search<Ending> {
  const choice = { solver: trustRegion, why: "no point is feasible yet" };
  const ending = (yield* runStage(part, solverStage(choice))) ?? CUT_OFF;
  return bestOf(part).evaluation.feasible ? yield* descend(part) : ending;
}

/** Finds the variables over whose one step f curves far more than over those of the others. */
function coarseness(granular: number[]): Stage<number[]> {
  return {
    name: "grid test",
    why: "some grids may be too fine to matter",
    *search({ task, first }) {
      const step = (i: number): number => task.granularity[i];
      const ranged = granular.filter((i) => task.upper[i] - task.lower[i] > MANY_STEPS * step(i));
      const probes = yield* probeAxes(task, task.start, ranged, { central: true, step });
      const curvatures = new Map<number, number>();
      probes.forEach((pair, k) => {
        if (pair.length === 2) curvatures.set(ranged[k], secondDifference(first, pair));
      });
      const largest = Math.max(...curvatures.values());
      const isNarrow = curvatures.size < granular.length;
      const limit = FINE * (isNarrow ? Math.max(largest, Math.abs(first.f)) : largest);
      return granular.filter((i) => !((curvatures.get(i) ?? Infinity) < limit));
    },
  };
}

function singlesOf(granularity: Vector, variables: number[]): Vector[] {
  const origin = new Float64Array(granularity.length);
  return variables.flatMap((i) => [-1, 1].map((side) => shifted(origin, i, side * granularity[i])));
}

function pairsOf(singles: Vector[]): Vector[] {
  if (singles.length > 2 * MOST_PAIRED) return [];
  return singles.flatMap((a, k) =>
    singles.slice(0, k).flatMap((b) => (dot(a, b) === 0 ? [addScaled(a, 1, b)] : [])),
  );
}

/** Repeats each move, with growing strides, for as long as that gains, until none does. */
function* walk(context: AutoContext, continuous: number[], moves: Vector[]): Search<void> {
  const { lower, upper } = context.task;
  for (let turn = 0, fruitless = 0, stride = 1; fruitless < moves.length;) {
    const move = moves[turn % moves.length];
    const { x } = bestOf(context);
    if (move.every((step, i) => step === 0 || x[i] !== (step > 0 ? upper[i] : lower[i]))) {
      yield* runStage(context, neighbour(continuous, scaled(move, stride)));
    }
    if (move.some((step, i) => step !== 0 && bestOf(context).x[i] !== x[i]))
      [fruitless, stride] = [0, 2 * stride];
    else if (stride > 1) stride = 1;
    else [fruitless, turn] = [fruitless + 1, turn + 1];
  }
}

function neighbour(continuous: number[], move: Vector): Stage {
  return {
    name: "neighbour",
    why: "granular variables move, and the continuous ones follow",
    limit: NEIGHBOUR_LIMIT * (continuous.length + 1),
    *search(context) {
      const start = addScaled(context.task.start, 1, move);
      const first = yield start;
      if (first.failed) return;
      yield* searchFrom(
        context,
        { from: { x: start, evaluation: first }, free: continuous },
        (inner) => delegate(trustRegion, inner, { xTolerance: ROUGH_TOLERANCE }),
      );
    },
  };
}
