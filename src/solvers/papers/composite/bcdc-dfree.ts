import type { KnownPoint } from "../../../core/archive";
import { featuresOf } from "../../../core/fit";
import {
  booleanOption,
  choiceOption,
  integerOption,
  numberOption,
  type OptionValues,
} from "../../../core/options";
import { converged, type Ending, query, type Search, stalled } from "../../../core/search";
import { defineSolver, type SolverContext } from "../../../core/solver";
import type { Task } from "../../../core/task";
import { square } from "../../../linalg/power";
import { equal, maxNorm, subtract, type Vector } from "../../../linalg/vector";
import { hasGradient } from "../../../numerics/derivatives";
import { probeAxes } from "../../../numerics/differences";
import { partialGradient, probedGradient } from "../../../numerics/partial-gradient";
import { together } from "../../../numerics/together";
import {
  findValueScale,
  VALUE_SCALE_DEPARTURE,
  VALUE_SCALE_OPTION,
} from "../../shared/value-scale";
import { minimizeModel } from "./proximal";
import { Settling } from "./settling";

const OPTIONS = {
  gradientTolerance: numberOption(
    5e-5,
    "ε: stop when a sweep moves no variable by ε/σ. It also sets the difference step, ε/(σ√n).",
    { above: 0, below: 1 },
  ),
  initialSigma: numberOption(1, "σ₀: the first steps are the gradient divided by this.", {
    above: 0,
  }),
  scale: VALUE_SCALE_OPTION,
  fixedSigma: booleanOption(
    false,
    "Accept every sweep without the decrease test, for a σ₀ known to be large enough.",
  ),
  sufficientDecrease: numberOption(0.5, "α: a sweep must lower F by αε²/σ.", {
    above: 0,
    below: 1,
  }),
  differences: choiceOption(
    ["forward", "backward", "central"],
    "How slopes are estimated where the problem has no gradient.",
  ),
  blocks: choiceOption(
    ["automatic", "coordinates", "single"],
    "The blocks where the problem lists none. By default each variable is one, or all are one " +
      "with a prox of your own.",
  ),
  maxIterations: integerOption(null, "The most sweeps, rejected ones included.", { min: 1 }),
};

type Context = SolverContext<OptionValues<typeof OPTIONS>>;

export const bcdcDfree = defineSolver({
  description: {
    id: "bcdc-dfree",
    title: "Block proximal descent",
    group: "structured",
    summary: "A smooth black box plus a known regularizer: l1, a box or your own prox.",
    avoid:
      "Ill-conditioned or noisy functions, as it is a fixed-step gradient method. A nonsmooth " +
      "regularizer that couples blocks can stop it short of a minimum: give it one block.",
    citation:
      "V. Amaral, A partially derivative-free cyclic block coordinate descent method for " +
      "nonseparable composite optimization, 2025, doi:10.3846/mma.2025.23064, Algorithm 1.",
    departures: [
      "The target value is the run's `target`, and the result is the best point evaluated: the " +
        "paper's last sweep can be worse than the one before.",
      "The matrices B are zero, or the semidefinite part of the blocks of your `hessian`. The " +
        "paper gives no solver for their subproblem, so proximal gradient steps solve it.",
      VALUE_SCALE_DEPARTURE,
      "Bounds act as a further box term, and differences stay within them.",
      "A sweep that meets a failed evaluation is rejected. The run stalls once the differences " +
        "are lost in rounding.",
      "Where the paper's stop finds that a variable's slope has not died out, as on a badly scaled " +
        "problem, the run ends there as stalled and not as converged.",
    ],
    accepts: ["regularizer", "bounds", "hardConstraints"],
    uses: ["gradient", "jacobian", "hessian", "blocks"],
    budgetFactor: 10_000,
    options: OPTIONS,
  },
  refuses: (task) =>
    task.regularizer?.kind === "custom" && featuresOf(task).includes("bounds")
      ? "bounds cannot be combined with a prox of your own, so make them part of that prox"
      : undefined,
  *search(context) {
    const { task, first, options } = context;
    const { sufficientDecrease, fixedSigma } = options;
    const scale = options.scale ?? (yield* findValueScale(task, first));
    const epsilon = options.gradientTolerance * scale;
    const blocks = blocksOf(task, options.blocks);
    let here: KnownPoint = { x: task.start, evaluation: first };
    let sigma = options.initialSigma * scale;
    const settling = new Settling(here);
    for (let k = 0; k < (options.maxIterations ?? Infinity); k++) {
      const lambda = epsilon / (sigma * Math.sqrt(task.n));
      const isResolved = hasGradient(task) ? sigma < 1e100 : here.x.every((x) => x + lambda !== x);
      if (!isResolved || lambda === 0) return lostInRounding(sigma);
      const next = yield* sweep(context, blocks, here, sigma, lambda);
      const stepSize = next && maxNorm(subtract(next.x, here.x));
      const isShort = stepSize !== undefined && stepSize < epsilon / sigma;
      const decrease = next ? valueOf(here) - valueOf(next) : NaN;
      const isAccepted =
        decrease >=
        (fixedSigma ? -Number.MAX_VALUE : (sufficientDecrease * square(epsilon)) / sigma);
      if (next && (isAccepted || isShort)) {
        settling.add(subtract(next.x, here.x), sigma);
        here = next;
      }
      const step = isShort ? "short sweep" : isAccepted ? "accepted sweep" : "rejected sweep";
      const quantities = { σ: sigma, ...(!hasGradient(task) && { λ: lambda }) };
      yield { kind: "iteration", step, x: here.x, f: here.evaluation.f, stepSize, quantities };
      if (isShort) {
        const noise = (Number.EPSILON * Math.abs(here.evaluation.smooth)) / lambda;
        if (!hasGradient(task) && noise > 100 * epsilon) return lostInRounding(sigma);
        const unsettled = settling.unsettled(here);
        return unsettled === undefined
          ? stationary(task, blocks.length, epsilon)
          : stillMoving(task.names[unsettled]);
      }
      if (isAccepted) continue;
      if (fixedSigma) return stalled("A sweep failed with σ fixed. Raise initialSigma.");
      sigma *= 2;
    }
    return stalled(`The limit of ${options.maxIterations} sweeps was reached.`);
  },
});

/** F, which is infinite outside the regularizer's domain. */
function valueOf({ evaluation }: KnownPoint): number {
  return evaluation.feasible ? evaluation.f : Infinity;
}

function blocksOf(task: Task, wanted: Context["options"]["blocks"]): readonly number[][] {
  const all = [...task.start.keys()];
  const isSingle =
    wanted === "single" || (wanted === "automatic" && task.regularizer?.kind === "custom");
  return task.blocks ?? (isSingle ? [all] : all.map((i) => [i]));
}

/** Step 2: each block's slopes are taken where the blocks before it have moved to. */
function* sweep(
  { task, options }: Context,
  blocks: readonly number[][],
  from: KnownPoint,
  sigma: number,
  lambda: number,
): Search<KnownPoint | undefined> {
  const differences = {
    central: options.differences === "central",
    step: () => (options.differences === "backward" ? -lambda : lambda),
  };
  let [z, evaluated] = [from.x, from];
  function* catchUp(): Search<boolean> {
    if (!equal(z, evaluated.x)) evaluated = { x: z, evaluation: yield z };
    return !evaluated.evaluation.failed;
  }
  function* slopes(block: readonly number[]): Search<Vector | undefined> {
    if (!hasGradient(task)) {
      const [hasValue, probes] = yield* together([
        catchUp(),
        probeAxes(task, z, block, differences),
      ]);
      return hasValue ? probedGradient(task, evaluated.evaluation, block, probes) : undefined;
    }
    // A Jacobian gives the gradient only with the residuals at z.
    if (!task.functions.includes("gradient") && !(yield* catchUp())) return undefined;
    return yield* partialGradient(task, z, evaluated.evaluation, block);
  }
  for (const block of blocks) {
    const g = yield* slopes(block);
    if (!g) return undefined;
    const hessian = task.functions.includes("hessian") ? yield* query("hessian", z) : undefined;
    const moved = yield* minimizeModel(task, { z, block, g, sigma, hessian });
    if (!moved) return undefined;
    z = moved;
  }
  return (yield* catchUp()) ? evaluated : undefined;
}

function stationary(task: Task, blockCount: number, epsilon: number): Ending {
  const finding = `The proximal gradient of every block is below ${epsilon.toPrecision(2)}.`;
  const caveat =
    " That marks a stationary point only if the regularizer is smooth or separable across blocks.";
  return converged(finding + (task.regularizer?.kind === "custom" && blockCount > 1 ? caveat : ""));
}

function stillMoving(name: string): Ending {
  return stalled(
    `The sweeps have become short, but the slope along ${name} has not died out, so this may be no ` +
      "minimum. Give the variables like scales, or use auto.",
  );
}

function lostInRounding(sigma: number): Ending {
  return stalled(
    `No sweep lowers the value, and at σ = ${sigma.toPrecision(2)} the steps are lost in rounding. The point ` +
      "may be as good as this method can tell: a larger gradientTolerance would accept it.",
  );
}
