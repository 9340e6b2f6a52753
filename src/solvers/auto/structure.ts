import { type OptionValues, resolveOptions } from "../../core/options";
import { type Ending, type Search, stalled } from "../../core/search";
import { scaled } from "../../linalg/vector";
import { noiseAlong, probeNoise } from "../../numerics/noise";
import { Hull } from "../papers/atoms/hull";
import { ord, refineMixture } from "../papers/atoms/ord";
import { AxisStructure, separableTermOf } from "../methods/proximal/axes";
import { HullStructure } from "../methods/proximal/mixtures";
import { ProximalNewton } from "../methods/proximal/newton";
import { hasGradient, withoutDerivatives } from "../../numerics/derivatives";
import { LOCAL_CHECK } from "./stages/check";
import { hasBuiltInRegularizer } from "./traits";
import { MOST_MODELLED } from "./tuning";
import { type Choice, CUT_OFF, solverStage } from "./stages/solvers";
import { type AutoContext, bestOf, hasProgressed } from "./context";
import { runStage, type Stage } from "./stage";
import { searchFrom } from "./nested";

type MinimizeValues = (context: AutoContext, why: string) => Search<Ending>;

// In multiples of n + 1 evaluations: how long the published method may go without progress as a
// check, how long it may check at all, and how long it may look for a better support.
const CHECK_PATIENCE = 4;
const CHECK_LIMIT = 30;
const SWAP_PATIENCE = 60;
/** Over this share of the steps, third differences show the noise and nothing else. */
const NOISE_SPACING = 1e-6;

const MISFIT = stalled("The local check disagrees with the models.");

/** Minimizes with atoms, a cardinality or a regularizer: by models, and by the paper's method. */
export function* descendWithStructure(
  given: AutoContext,
  specialist: Choice,
  minimizeValues: MinimizeValues,
): Search<Ending> {
  let context = given;
  const { task } = context;
  const hull = task.atoms && new Hull(context);
  const published = (why: string): Stage<Ending> =>
    hull ? mixtureSearch(hull, why) : solverStage({ ...specialist, why });
  if (!hull && context.noise === 0)
    context = { ...context, noise: (yield* runStage(context, NOISE_TEST)) ?? 0 };
  for (let why = specialist.why; ;) {
    const ending = yield* checkedModels(context, why, hull);
    const before = bestOf(context);
    if (ending.status === "converged") {
      const check = published("checking the models' result");
      yield* runStage(context, {
        ...check,
        patience: CHECK_PATIENCE * (task.n + 1),
        limit: CHECK_LIMIT * (task.n + 1),
      });
      if (!hasProgressed(context, before)) return ending;
      why = "another method found a better point";
    } else if (hasGradient(context.task)) {
      context = { ...context, task: withoutDerivatives(task) };
      why = "the derivatives do not lead to a minimum";
    } else break;
  }
  const why = "the models stalled";
  if (
    hasBuiltInRegularizer(task) &&
    task.n <= MOST_MODELLED &&
    bestOf(context).evaluation.feasible
  ) {
    const { lower, upper } = separableTermOf(task);
    const plain = { ...context.task, regularizer: undefined, lower, upper };
    return yield* minimizeValues({ ...context, task: plain }, why);
  }
  if (task.cardinality === undefined) return (yield* runStage(context, published(why))) ?? CUT_OFF;
  const ending =
    (yield* runStage(context, { ...published(why), patience: SWAP_PATIENCE * (task.n + 1) })) ??
    CUT_OFF;
  const { x, evaluation } = bestOf(context);
  const support = [...x.keys()].filter((i) => x[i] !== 0);
  if (!evaluation.feasible || support.length === 0) return ending;
  return withCaveat((yield* runStage(context, nonzeroPart(support, minimizeValues))) ?? ending);
}

function* checkedModels(context: AutoContext, why: string, hull?: Hull): Search<Ending> {
  const ending = (yield* runStage(context, proximalNewton(context, why, hull))) ?? CUT_OFF;
  // The check's probes would leave the hull, and ord's own steps do the same job.
  if (hull || ending.status !== "converged") return ending;
  if (context.noise > 0 && context.task.regularizer?.kind !== "custom") return MISFIT;
  const before = bestOf(context);
  if (context.task.n <= MOST_MODELLED) {
    const found = yield* runStage(context, LOCAL_CHECK);
    if (hasProgressed(context, before) || found?.kind === "flat") return MISFIT;
  }
  return context.task.cardinality === undefined ? ending : withCaveat(ending);
}

function withCaveat({ status, message }: Ending): Ending {
  return { status, message: `${message} Other nonzero variables may still do better.` };
}

function proximalNewton(context: AutoContext, why: string, hull?: Hull): Stage<Ending> {
  const { steps: sizes, tolerances, noise } = context;
  const range = Math.abs(context.first.smooth) || 1;
  const scales = { sizes, range, noise, fTolerance: tolerances.f };
  return {
    name: "proximal Newton",
    why,
    search({ task, first }) {
      const start = { x: task.start, evaluation: first };
      return hull
        ? new ProximalNewton(task, new HullStructure(hull), hull.best, scales).descend()
        : new ProximalNewton(task, new AxisStructure(task, scales), start, scales).descend();
    },
  };
}

/** Differences must be wide enough for the noise. */
const NOISE_TEST: Stage<number> = {
  name: "noise test",
  why: "differences must suit the function",
  *search({ task, first, steps }) {
    const range = Math.abs(first.smooth) || 1;
    const found = yield* probeNoise({ x: task.start, evaluation: first }, steps, range);
    if (found.kind === "none" && !task.noise) return 0;
    return (yield* noiseAlong(task.start, scaled(steps, NOISE_SPACING))).noise || found.size;
  },
};

function mixtureSearch(hull: Hull, why: string): Stage<Ending> {
  const { id, options: described } = ord.description;
  const options = resolveOptions(id, described, {}) as OptionValues<typeof described>;
  return { name: id, why, search: (context) => refineMixture({ ...context, options }, hull) };
}

function nonzeroPart(free: number[], minimizeValues: MinimizeValues): Stage<Ending | undefined> {
  const why = "the other variables stay 0";
  return {
    name: "nonzero part",
    why,
    *search(context) {
      const unlimited = { ...context, task: { ...context.task, cardinality: undefined } };
      const nesting = { from: bestOf(context), free };
      return (yield* searchFrom(unlimited, nesting, (part) => minimizeValues(part, why))).result;
    },
  };
}
