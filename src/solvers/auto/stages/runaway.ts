import { intercept } from "../../../core/intercept";
import { type Ending, type Search, stalled } from "../../../core/search";
import { addScaled, maxNorm, shifted, subtract, type Vector } from "../../../linalg/vector";
import { type AutoContext, bestOf } from "../context";
import type { Descend } from "../method";
import { runStage, type Stage } from "../stage";

/** Sizes of x, as multiples of the start's. From the first on, its path is extrapolated. */
const FAR = 1e4;
/** Few quantities are larger in any units, so from here the strides grow ever faster. */
const VAST = 1e15;
/** No method's scales follow this much growth, so from here each lap begins afresh. */
const OUTGROWN = 1e20;
/** No quantity is larger. */
const ENDLESS = 1e100;
/** The growth between one milestone and the next. */
const LAP = 100;
const STRIDE = 4;
/** For this many times n + 1 evaluations, x may grow only because its scales are being probed. */
const PROBING = 7;
/** Variables that travel less than this share of the farthest one's way are taken to stay put. */
const LEAST_TRAVEL = 1e-3;

const UNBOUNDED: Ending = {
  status: "unbounded",
  message:
    "The function appears to be unbounded: it kept improving while x grew 1e100 times. " +
    "Add bounds or constraints, or check its sign.",
};
const ADRIFT = stalled(
  "x has grown far beyond its start, along a valley too narrow to follow any further. " +
    "The function may be unbounded: add bounds or constraints.",
);
const EIGHTH_DIGIT = 1e-8;

/**
 * Runs a descent, and looks ahead whenever x has grown far beyond its start. A method's scales can
 * follow only so much growth, after which it crawls or stops.
 */
export function* watchForRunaway(given: AutoContext, descend: Descend): Search<Ending> {
  const { start, lower, upper } = given.task;
  const unit = Math.max(1, maxNorm(start));
  const open = [...start.keys()].filter((i) => upper[i] - lower[i] === Infinity);
  const growthOf = (x: Vector): number =>
    open.reduce((most, i) => Math.max(most, Math.abs(x[i])), 0) / unit;
  const growth = (): number => growthOf(bestOf(given).x);
  const { archive } = given;
  const probed = archive.count + PROBING * (start.length + 1);
  let milestone = start;
  let next = LAP;
  /** True where the descent has been left far behind. */
  function* passMilestone(): Search<boolean> {
    const [behind, reached] = [milestone, growth()];
    milestone = bestOf(given).x;
    next = LAP * reached;
    if (reached > FAR) yield* runStage(given, extrapolation(behind, growthOf));
    return growth() > Math.min(next, OUTGROWN);
  }
  const isOver = (): false | Search<boolean> =>
    archive.count > probed && growth() > next && passMilestone();
  for (let context = given; growth() <= ENDLESS;) {
    const ending = yield* intercept(descend(context), { isOver });
    if (ending)
      return growth() > FAR && (yield* runStage(given, narrowness(given, growth())))
        ? ADRIFT
        : ending;
    const { x } = bestOf(given);
    next = LAP * growth();
    context = { ...given, steps: given.steps.map((step, i) => Math.max(step, Math.abs(x[i]) / 2)) };
  }
  return UNBOUNDED;
}

/** Goes on in the direction from an earlier point, with growing strides, for as long as f falls. */
function extrapolation(behind: Vector, growthOf: (x: Vector) => number): Stage {
  return {
    name: "extrapolation",
    why: "x keeps growing",
    *search({ task, first }) {
      const travel = subtract(task.start, behind);
      const least = LEAST_TRAVEL * maxNorm(travel);
      // The variables that stay put would only be thrown off by their own small errors.
      const heading = travel.map((move) => (Math.abs(move) > least ? move : 0));
      for (let t = 1, stride = STRIDE, level = first.f; ; t *= stride) {
        const x = addScaled(task.start, t, heading);
        const { f, feasible } = yield x;
        if (!(feasible && f < level) || growthOf(x) > ENDLESS) return;
        level = f;
        if (growthOf(x) > VAST) stride *= STRIDE;
      }
    },
  };
}

/**
 * Whether the eighth digit of the largest variable outweighs all that the run has gained, or decides
 * on a constraint where x is vast.
 */
function narrowness({ first: original }: AutoContext, growth: number): Stage<boolean> {
  return {
    name: "local check",
    why: "x is far from its start",
    *search({ task: { start }, first }) {
      const i = start.map(Math.abs).indexOf(maxNorm(start));
      const { f, feasible, failed } = yield shifted(start, i, -EIGHTH_DIGIT * start[i]);
      if (!feasible && !failed) return growth > VAST;
      return f > original.f && f < Infinity && first.f < original.f;
    },
  };
}
