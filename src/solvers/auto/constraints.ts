import { reasonToRefuse } from "../../core/fit";
import { converged, type Ending, type Search } from "../../core/search";
import { scaled, type Vector } from "../../linalg/vector";
import { withoutDerivatives } from "../../numerics/derivatives";
import { areIdle, BARELY_FELT, findIdle } from "../../numerics/scale/outputs";
import { trustRegion } from "../methods/models/trust-region";
import { searchConstrained } from "../methods/sqp/constrained";
import type { ConstrainedEnding } from "../methods/sqp/descent";
import { retreat } from "../methods/sqp/flat-spots";
import { hasFreeSlopes } from "../methods/sqp/linearize";
import { type AutoContext, bestOf, hasProgressed } from "./context";
import { searchFrom } from "./nested";
import { descendByPenalty } from "./penalty";
import { runStage, type Stage } from "./stage";
import { CUT_OFF, evolution, meshSearch } from "./stages/solvers";
import { suitsSqp } from "./traits";
import { MOST_MODELLED } from "./tuning";

// Where the other methods begin, as shares of the first steps.
const POLL_SCALE = 0.003;
const MESH_SCALE = 0.1;
const NEAR_EVOLUTION = 0.3;
const FAR_EVOLUTION = 3;
// How long they may go without progress, in multiples of n + 1 evaluations.
const POLL_PATIENCE = 4;
const MESH_PATIENCE = 60;
/** SQP's iterates are mostly infeasible, so the best point may stand still for long. */
const SQP_PATIENCE = 200;
/** A variable that has an effect only this many times its first step away has a far larger scale. */
const FAR_MOVE = 100;
const VAST_SCALE = 1000;
/** Where slopes are free, a step takes about one evaluation, and so this share of that patience. */
const FREE_SLOPES_SHARE = 0.1;

/** Minimizes over continuous variables with constraints. */
export function* descendWithConstraints(context: AutoContext): Search<Ending> {
  const { task } = context;
  const start = bestOf(context).x;
  let why = "the problem has constraints";
  if (suitsSqp(task)) {
    const ending = (yield* runStage(context, sqpOnGradients(context))) ?? CUT_OFF;
    // A variable that never moved may sit on a saddle, which no gradient shows.
    const mayBeSaddle = task.n <= MOST_MODELLED && bestOf(context).x.some((x, i) => x === start[i]);
    if (ending.status === "converged" && !mayBeSaddle) return ending;
    why = "the gradients leave room for doubt";
  }
  if (reasonToRefuse(trustRegion, task)) {
    const search = meshSearch("there are too many variables for models", 1);
    return (yield* runStage(context, search)) ?? CUT_OFF;
  }
  for (;;) {
    const ending: ConstrainedEnding =
      (yield* runStage(context, sqpOnModels(context, why))) ?? CUT_OFF;
    const { status, message, isLikelyMinimum } = ending;
    if (status === "converged" && !task.noise) return ending;
    const before = bestOf(context);
    yield* isLikelyMinimum ? runStage(context, pollCheck(context)) : searchWithoutModels(context);
    if (!hasProgressed(context, before)) yield* runStage(context, plateauCheck(start));
    if (!hasProgressed(context, before)) {
      if (!bestOf(context).evaluation.feasible) return { status, message };
      const others = isLikelyMinimum ? "differences" : "CMA-ES";
      return converged(
        `Neither models, nor ${others}, nor a poll finds a better feasible point nearby.`,
      );
    }
    why = "another method found a better point";
  }
}

/** For kinks, noise, failing regions and constraints that the models could not meet. */
function* searchWithoutModels(context: AutoContext): Search<void> {
  const { feasible } = bestOf(context).evaluation;
  const why = feasible ? "the models stalled" : "no point is feasible yet";
  yield* descendByPenalty(context, why);
  yield* runStage(context, evolution(context, why, feasible ? NEAR_EVOLUTION : FAR_EVOLUTION));
  const patience = MESH_PATIENCE * (context.task.n + 1);
  yield* runStage(context, { ...meshSearch(why, MESH_SCALE), patience });
}

function sqpOnModels({ task }: AutoContext, why: string): Stage<ConstrainedEnding> {
  return {
    name: "trust-region",
    why,
    patience: SQP_PATIENCE * (task.n + 1),
    *search(given) {
      const context = { ...given, task: withoutDerivatives(given.task) };
      const from = bestOf(context);
      const isProbed = context.repeatable && !context.options.initialStep;
      const idle = isProbed ? yield* findIdle(context.task, from) : [];
      if (idle.length === 0) return yield* searchModels(context);
      const free = [...from.x.keys()].filter((i) => !idle.includes(i));
      const { best, result } = yield* searchFrom(context, { from, free }, searchModels);
      const isIdleNearby = yield* areIdle(context.task, best, idle, context.steps, BARELY_FELT);
      if (
        result &&
        isIdleNearby &&
        (yield* areIdle(context.task, best, idle, scaled(context.steps, FAR_MOVE)))
      ) {
        return result;
      }
      const task = { ...context.task, start: best.x.slice() };
      const steps = context.steps.map((step, i) => (idle.includes(i) ? VAST_SCALE * step : step));
      return yield* searchModels(
        { ...context, task, first: best.evaluation },
        isIdleNearby ? steps : undefined,
      );
    },
  };
}

function searchModels(
  context: AutoContext,
  steps = context.options.initialStep ? context.steps : undefined,
): Search<ConstrainedEnding> {
  return searchConstrained(context, { xTolerance: context.tolerances.x, steps });
}

function sqpOnGradients(outer: AutoContext): Stage<Ending> {
  const { task, options } = outer;
  const isFree = hasFreeSlopes(task);
  return {
    name: "sqp",
    why: isFree
      ? "the problem has constraints and a gradient"
      : "there are too many variables for models",
    patience: SQP_PATIENCE * (isFree ? 1 + FREE_SLOPES_SHARE * task.n : task.n + 1),
    *search(context) {
      const { status, message } = yield* searchConstrained(context, {
        xTolerance: context.tolerances.x,
        steps: options.initialStep ? context.steps : undefined,
        fromGradients: true,
      });
      return { status, message };
    },
  };
}

/** No local search leaves a plateau, and models that stall have not looked for one. */
function plateauCheck(start: Vector): Stage {
  return {
    name: "local check",
    why: "a variable may have run off onto a plateau",
    search: (context) => retreat(start, bestOf(context), [...start.keys()]),
  };
}

/** Differences can be fooled by a kink or by noise, and a poll cannot. */
function pollCheck(context: AutoContext): Stage {
  const poll = meshSearch("checking the models' result", POLL_SCALE);
  return { ...poll, name: "local check", patience: POLL_PATIENCE * (context.task.n + 1) };
}
