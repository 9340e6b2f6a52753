import { plainEvaluation } from "../../../core/assess";
import { numberOption } from "../../../core/options";
import { converged, type Sample, type Search, stalled } from "../../../core/search";
import { defineSolver } from "../../../core/solver";
import type { Task } from "../../../core/task";
import { power } from "../../../linalg/power";
import {
  accumulate,
  allFinite,
  dot,
  maxNorm,
  norm,
  scaled,
  shifted,
  subtract,
  type Vector,
} from "../../../linalg/vector";
import { probeAxes, slopeThrough } from "../../../numerics/differences";
import { bracketSearch, INDISTINCT } from "./bracket-search";

/** The paper's τ_2nd: the least curvature that a variable is scaled by. */
const LEAST_CURVATURE = 1e-4;
/** Beyond this many variables, a frame's points are not kept for the landscape. */
const DRAWN_VARIABLES = 20;

export const frameCg = defineSolver({
  description: {
    id: "frame-cg",
    title: "Frame-based conjugate gradients",
    group: "smooth",
    summary:
      "Conjugate gradients from values alone, for smooth functions of up to thousands of variables.",
    avoid:
      "Each iteration takes 2n evaluations and a line search, so a model-based solver needs fewer for small n. Badly scaled problems slow it.",
    citation:
      'I. D. Coope and C. J. Price, "A Derivative-free Frame-based Conjugate Gradients Method", report UCDMS2002/7, University of Canterbury (2002).',
    departures: [
      "Where equation (4) and the listing of Algorithm 3 disagree with the prose, the prose is followed.",
      "The line search tests for its end before each evaluation, on the unclamped minimizer. The paper leaves the moment open, and its searches are about half as long.",
      "Beside a frame point without a value, the slope is one-sided and the variable keeps its scale.",
      "The paper's second stopping rule, at the least frame size, is reported as stalled, since the gradient test has not held.",
    ],
    accepts: ["hardConstraints"],
    maxVariables: 10_000,
    budgetFactor: 2000,
    options: {
      gradientTolerance: numberOption(
        1e-5,
        "τ_acc: stop when the gradient's norm is below this times 1 + |f|, on a frame under five times this.",
        { min: 0 },
      ),
      initialStep: numberOption(1, "h: the size of the first frame.", { above: 0 }),
      descentFactor: numberOption(
        1,
        "N: a frame is quasi-minimal unless it lowers f by more than N·h^ν.",
        { above: 0 },
      ),
      descentExponent: numberOption(1.5, "ν: the power of the frame size in that test.", {
        above: 1,
      }),
    },
  },
  *search({ task, first, options }) {
    const { gradientTolerance: tolerance, descentFactor, descentExponent } = options;
    const leastSize = Math.max(1e-10, 1e-5 * tolerance);
    const recurrence = new PolakRibiere(task.n);
    let here: Sample = { x: task.start, f: first.f };
    let lowest = here;
    let h = options.initialStep;
    let alpha = 1;
    for (let untilReset = task.n; ; untilReset--) {
      const frame = yield* evaluateFrame(task, here, h);
      const quasiMinimal = here.f <= frame.lowest.f + descentFactor * power(h, descentExponent);
      const slope = norm(frame.gradient);
      const quantities = { gradient: slope, frame: quasiMinimal ? "quasi-minimal" : "descent" };
      const row = { kind: "iteration", stepSize: h, quantities, frame: frame.points } as const;
      const isFlat = frame.isComplete && slope <= Math.min(1, (1 + Math.abs(here.f)) * tolerance);
      if (isFlat && h < 5 * Math.max(tolerance, leastSize)) {
        yield { ...row, ...here, step: "final frame" };
        return converged("The gradient, estimated on a small frame, is within gradientTolerance.");
      }
      const { p, step } = recurrence.next(frame.gradient);
      const direction = scaled(unit(p), h);
      const line = { ...here, direction, slope: dot(direction, frame.gradient) };
      ({ alpha, ...here } = allFinite(direction)
        ? yield* bracketSearch(line, alpha)
        : { ...here, alpha: 0 });
      lowest = [here, frame.lowest, lowest].reduce((a, b) => (b.f < a.f ? b : a));
      const resets = untilReset === 1;
      if (resets) {
        recurrence.reset(frame.curvature);
        here = lowest;
        untilReset = task.n + 4;
      }
      yield {
        ...row,
        ...here,
        step: resets ? "reset" : step,
        quantities: { ...quantities, alpha },
      };
      if (quasiMinimal && h <= leastSize * (1 + INDISTINCT) && Math.abs(alpha) < INDISTINCT) {
        return stalled(
          "The smallest frame holds no lower point, but the gradient test does not hold. " +
            "Rounding, noise or a kink may hide a minimum here.",
        );
      }
      if (quasiMinimal) h = Math.max(h / 4, leastSize);
      else if (alpha > 2 + 2 * Math.sqrt(task.n)) h *= 2.5;
    }
  },
});

interface Frame {
  gradient: Vector;
  /** The pure second derivatives, NaN where a side has no value. */
  curvature: Vector;
  /** Whether every variable has a slope. */
  isComplete: boolean;
  lowest: Sample;
  points?: Vector[];
}

/** The 2n points x ± h·eᵢ, and the differences that they give. */
function* evaluateFrame(task: Task, { x, f }: Sample, h: number): Search<Frame> {
  const axes = yield* probeAxes(task, x, [...x.keys()], { central: true, step: () => h });
  const centre = plainEvaluation(f);
  const gradient = x.map((_, i) =>
    axes[i].length > 0 ? slopeThrough(centre, axes[i], (e) => e.f) : 0,
  );
  const curvature = x.map((_, i) => {
    const [up, down] = axes[i];
    return down ? (up.evaluation.f + down.evaluation.f - 2 * f) / (h * h) : NaN;
  });
  const moves = axes.flatMap((probes, i) =>
    probes.map(({ offset, evaluation }) => ({ i, offset, f: evaluation.f })),
  );
  const best = moves.reduce((a, b) => (b.f < a.f ? b : a), { i: 0, offset: 0, f });
  return {
    gradient,
    curvature,
    isComplete: axes.every((probes) => probes.length > 0),
    lowest: { x: shifted(x, best.i, best.offset), f: best.f },
    points:
      task.n > DRAWN_VARIABLES ? undefined : moves.map(({ i, offset }) => shifted(x, i, offset)),
  };
}

/** Search directions by Polak and Ribière's formula with β ≥ 0, in diagonally scaled variables. */
class PolakRibiere {
  private readonly scales: Vector;
  private last: { gradient: Vector; p: Vector } | undefined;

  constructor(n: number) {
    this.scales = new Float64Array(n).fill(1);
  }

  next(gradient: Vector): { p: Vector; step: string } {
    const { scales, last } = this;
    const p = gradient.map((value, i) => -scales[i] * value);
    let step = "steepest descent";
    if (last) {
      const previous = last.gradient.reduce((sum, value, i) => sum + scales[i] * value * value, 0);
      const beta = -dot(p, subtract(gradient, last.gradient)) / previous;
      if (beta > 0 && beta < Infinity) {
        accumulate(p, beta, last.p);
        step = "conjugate gradient";
      }
    }
    this.last = allFinite(p) ? { gradient, p } : undefined;
    return { p, step };
  }

  reset(curvature: Vector): void {
    this.last = undefined;
    curvature.forEach((value, i) => {
      if (Number.isFinite(value)) this.scales[i] = 1 / Math.max(value, LEAST_CURVATURE);
    });
  }
}

/** v/‖v‖, without the overflow that a first frame's enormous values can cause. NaN for 0. */
function unit(v: Vector): Vector {
  const largest = maxNorm(v);
  const reduced = v.map((value) => value / largest);
  return scaled(reduced, 1 / norm(reduced));
}
