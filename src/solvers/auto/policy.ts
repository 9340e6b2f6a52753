import { DERIVATIVE_KEYS } from "../../core/problem";
import type { Ending, Search } from "../../core/search";
import type { Task } from "../../core/task";
import { hasGradient, withoutDerivatives } from "../../numerics/derivatives";
import { SMOOTH } from "../../numerics/texture";
import { bfgs } from "../methods/bfgs/bfgs";
import { leastSquares } from "../methods/models/least-squares/least-squares";
import { trustRegion } from "../methods/models/trust-region";
import { hasFreeSlopes } from "../methods/sqp/linearize";
import { ord } from "../papers/atoms/ord";
import { bcdcDfree } from "../papers/composite/bcdc-dfree";
import { hessianRecovery } from "../papers/hessian-free/hessian-recovery";
import { inexactNewton } from "../papers/hessian-free/inexact-newton";
import { mads } from "../papers/mads/mads";
import { tridi } from "../papers/newton/tridi";
import { pdInexact } from "../papers/sparse/penalty-decomposition";
import { sucil } from "../papers/sucil/sucil";
import { descendWithConstraints } from "./constraints";
import { type AutoContext, bestOf, hasProgressed } from "./context";
import { endingOf, type Finding, isNoise } from "./finding";
import { descendOnGrid } from "./grid";
import { bundleMethod, checkedMethod, type Method, plainMethod } from "./method";
import { averageOutNoise } from "./random-noise";
import { runStage } from "./stage";
import { LOCAL_CHECK } from "./stages/check";
import { followEdge } from "./stages/edge";
import { solveActivePart } from "./stages/idle";
import { followKinks } from "./stages/kinks";
import { watchedModels } from "./stages/models";
import { takeNewtonSteps } from "./stages/newton";
import { confirmed, leavePlateau, seeThroughNoise } from "./stages/noise";
import { watchForRunaway } from "./stages/runaway";
import { CUT_OFF, type Choice, solverStage } from "./stages/solvers";
import { descendWithStructure } from "./structure";
import { isConstrained, isGranular, suitsProximalNewton, suitsSqp } from "./traits";
import { MOST_DENSE, MOST_MODELLED, MOST_RESCALINGS, RESTART_SCALE } from "./tuning";

const has = (task: Task, key: Task["functions"][number]): boolean => task.functions.includes(key);

const FIT: Choice = { solver: leastSquares, why: "the function gives residuals" };

/** From problem to method. The first row that applies runs, and where it stalls, the next. */
const METHODS: readonly Method[] = [
  structured((task) => !!task.atoms, { solver: ord, why: "the point is a mixture of atoms" }),
  structured((task) => task.cardinality !== undefined, {
    solver: pdInexact,
    why: "the number of nonzero variables is limited",
  }),
  structured((task) => !!task.regularizer, {
    solver: bcdcDfree,
    why: "the problem has a regularizer",
  }),
  plainMethod((task) => task.convex && !task.noise, {
    solver: sucil,
    why: "the function is convex on a grid, so the optimum can be proved",
  }),
  {
    applies: isGranular,
    solver: trustRegion,
    lastResort: mads,
    solve: (context) => descendOnGrid(context, descend),
  },
  {
    applies: isConstrained,
    solver: trustRegion,
    lastResort: mads,
    uses: (task) => (suitsSqp(task) && hasFreeSlopes(task) ? ["gradient", "jacobian"] : undefined),
    solve: (context) => watchForRunaway(context, descendWithConstraints),
  },
  // A Hessian at every step, since it is the evaluations that count.
  checkedMethod((task) => has(task, "hessian"), {
    solver: tridi,
    why: "the problem has a Hessian",
    options: { period: 1 },
  }),
  checkedMethod((task) => has(task, "hessianProduct") && !!task.sparsity, {
    solver: hessianRecovery,
    why: "the Hessian has a known pattern",
  }),
  checkedMethod((task) => has(task, "hessianProduct") || has(task, "hessian"), {
    solver: inexactNewton,
    why: "the problem has second derivatives",
  }),
  checkedMethod((task) => has(task, "jacobian"), FIT),
  // It ends on differences, which are a check of their own.
  plainMethod((task) => !has(task, "jacobian"), FIT),
  checkedMethod(hasGradient, { solver: bfgs, why: "the problem has a gradient" }),
  checkedMethod((task) => !hasGradient(task) && task.n > MOST_MODELLED, {
    solver: bfgs,
    why: "there are too many variables for models",
  }),
  bundleMethod((task) => task.n <= MOST_DENSE && (task.n > MOST_MODELLED || hasGradient(task))),
  { applies: (task) => task.n <= MOST_MODELLED, solver: trustRegion, solve: minimizeValues },
];

/** It may end the descent, or bring a finding of its own. Otherwise the check comes next. */
type Remedy = (context: AutoContext, finding: Finding) => Search<Ending | Finding | void>;

/** From finding to remedy. */
const REMEDIES: Record<Finding["kind"], Remedy | undefined> = {
  smooth: undefined,
  kinks: followKinks,
  ripples: seeThroughNoise,
  "deterministic noise": seeThroughNoise,
  "random noise": averageOutNoise,
  edge: followEdge,
  flat: leavePlateau,
  misscaled: undefined,
  slow: takeNewtonSteps,
  "idle variables": (context, finding) => solveActivePart(context, finding, minimizeValues),
};

export function methodsFor(task: Task): Method[] {
  return METHODS.filter((method) => method.applies(task));
}

/** Finds a local minimum from the archive's best point. */
export function descend(context: AutoContext): Search<Ending> {
  const [{ lastResort }] = methodsFor(context.task);
  return lastResort ? tryMethods(context) : watchForRunaway(context, tryMethods);
}

function* tryMethods(context: AutoContext): Search<Ending> {
  let ending = CUT_OFF;
  let why = "the function gives values alone";
  for (const { solve, solver, lastResort } of methodsFor(context.task)) {
    ending = (yield* solve(context, why)) ?? ending;
    if (ending.status !== "stalled" || lastResort) break;
    why = `${solver.description.id} stopped short of a minimum`;
  }
  return ending;
}

/** From values alone, within bounds: solve, remedy what that finds, check, and so on. */
function* minimizeValues(given: AutoContext, why: string): Search<Ending> {
  let context = { ...given, task: withoutDerivatives(given.task) };
  let finding: Finding = (yield* runStage(context, watchedModels(why))) ?? SMOOTH;
  // The findings that have been remedied since the check last found a better point.
  const remedied = new Set<Finding["kind"]>();
  for (let rescalings = 0; ;) {
    context = { ...context, steps: finding.steps ?? context.steps };
    finding = yield* confirmed(context, finding);
    const outcome = yield* REMEDIES[finding.kind]?.(context, finding) ?? [];
    if (outcome && "status" in outcome) return outcome;
    if (outcome) {
      finding = outcome;
      continue;
    }
    remedied.add(finding.kind);

    const before = bestOf(context);
    const { steps, ...found }: Finding = (yield* runStage(context, LOCAL_CHECK)) ?? SMOOTH;
    const gained = hasProgressed(context, before);
    if (gained) remedied.clear();
    if (isNoise(finding)) {
      if (gained) continue;
      return endingOf(context, finding);
    }
    // The models find their own scales. The other stages may have failed for want of good ones.
    const isDoubtful = gained || finding.kind !== "smooth" || found.kind !== "smooth";
    if (steps && isDoubtful && rescalings++ < MOST_RESCALINGS) context = { ...context, steps };
    else if (!gained && (!REMEDIES[found.kind] || remedied.has(found.kind))) {
      return endingOf(context, found);
    }
    const again = watchedModels("the check leaves room for a better point", RESTART_SCALE);
    finding = REMEDIES[found.kind] ? found : ((yield* runStage(context, again)) ?? SMOOTH);
  }
}

/** Models under the exact structure where they suit it, and then or else the published method. */
function structured(applies: Method["applies"], choice: Choice): Method {
  const { solver } = choice;
  return {
    applies,
    solver,
    lastResort: solver,
    uses: (task) =>
      suitsProximalNewton(task)
        ? [...DERIVATIVE_KEYS, ...(solver.description.uses ?? [])]
        : undefined,
    solve: (context) =>
      suitsProximalNewton(context.task)
        ? descendWithStructure(context, choice, minimizeValues)
        : runStage(context, solverStage(choice)),
  };
}
