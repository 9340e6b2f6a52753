import type { KnownPoint } from "../../../core/archive";
import {
  choiceOption,
  integerOption,
  numberOption,
  type OptionValues,
} from "../../../core/options";
import { converged, type Ending, type Iteration, type Search, stalled } from "../../../core/search";
import type { SolverContext } from "../../../core/solver";
import { distance, equal, type Vector } from "../../../linalg/vector";
import { findValueScale, VALUE_SCALE_OPTION } from "../../shared/value-scale";
import { Penalty, project, supportOf, type XStep } from "./penalty";

export const DECOMPOSITION_OPTIONS = {
  initialPenalty: numberOption(
    1,
    "τ₀. Keep it below the curvature of f, or the first support that is met will be kept.",
    { above: 0 },
  ),
  scale: VALUE_SCALE_OPTION,
  penaltyGrowth: numberOption(1.1, "θ: the factor on τ at each outer iteration.", { above: 1 }),
  xTolerance: numberOption(1e-4, "Stop when x is this near to its sparse copy y.", { min: 0 }),
  maxIterations: integerOption(1000, "The most outer iterations.", { min: 1 }),
  supportSolve: choiceOption(
    ["each", "final", "off"],
    "An addition to the paper: minimize f on each new support, on the final one, or never.",
  ),
  sufficientDecrease: numberOption(1e-5, "γ of the line search.", { above: 0, below: 1 }),
  contraction: numberOption(0.5, "The factor on a step that fails.", { above: 0, below: 1 }),
};

type Context = SolverContext<OptionValues<typeof DECOMPOSITION_OPTIONS>>;

/** The loops that Algorithms 1, 2 and 4 share. */
export class Decomposition {
  private here: KnownPoint;
  /** The last y that was evaluated. */
  private sparse: KnownPoint;
  private q!: Penalty;
  private alternations = 0;
  private readonly solvedSupports = new Set<string>();

  constructor(
    private readonly context: Context,
    private readonly xStep: XStep,
  ) {
    const { task, first } = context;
    this.here = this.sparse = { x: task.start, evaluation: first };
  }

  *run(): Search<Ending> {
    const { task, first, options, note } = this.context;
    const scale = options.scale ?? (yield* findValueScale(task, first));
    const all = [...task.start.keys()];
    this.q = new Penalty(options.initialPenalty, project(task, task.start), all, scale);
    if (!equal(this.q.y, task.start)) {
      note(`The start has too many nonzeros, so only its ${task.cardinality} largest are kept.`);
      this.here = yield* this.evaluateY();
      if (this.here.evaluation.failed)
        return stalled("The sparse start has no value. Give another.");
    }
    const origin = this.here;
    for (let k = 1; ; k++) {
      const restarted = yield* this.safeguard(origin);
      yield* this.alternate();
      yield this.record(restarted ? "outer, restarted" : "outer", yield* this.evaluateY());
      const isClose = distance(this.here.x, this.q.y) <= options.xTolerance;
      const tau = this.q.tau * options.penaltyGrowth;
      const isLast = isClose || k === options.maxIterations || tau === Infinity;
      if (options.supportSolve === "each" || (isLast && options.supportSolve === "final")) {
        yield* this.solveOnSupport();
      }
      if (isClose) {
        return converged(
          `x is within ${options.xTolerance} of a sparse point. Another support may still be better.`,
        );
      }
      if (isLast) return stalled(`After ${k} outer iterations x is still not sparse.`);
      this.q = new Penalty(tau, this.q.y, all, scale);
    }
  }

  /** Goes back to the start unless a trial step gets below its value. Whether it went back. */
  private *safeguard(origin: KnownPoint): Search<boolean> {
    const trial = yield* this.xStep.trial(this.q, this.here);
    if (this.q.at(trial) <= origin.evaluation.f / this.q.scale) return false;
    this.setY(origin.x);
    if (!this.xStep.keepsX) this.here = origin;
    return true;
  }

  private *alternate(): Search<void> {
    for (let isSettled = false; !isSettled;) {
      const before = this.q.at(this.here);
      this.here = yield* this.xStep.step(this.q, this.here);
      this.setY(project(this.context.task, this.here.x));
      yield this.record("alternation", this.here);
      isSettled = this.xStep.isSettled(before - this.q.at(this.here));
      // Only y is feasible, and the budget may end a long inner loop at any moment.
      if (Number.isInteger(Math.log2(++this.alternations))) yield* this.evaluateY();
    }
  }

  private *solveOnSupport(): Search<void> {
    const support = supportOf(this.context.task, this.here.x);
    if (this.solvedSupports.has(support.join()) || this.sparse.evaluation.failed) return;
    this.solvedSupports.add(support.join());
    const solved = yield* this.xStep.solve(
      new Penalty(0, this.q.y, support, this.q.scale),
      this.sparse,
    );
    yield this.record("solve on the support (addition)", solved);
  }

  private *evaluateY(): Search<KnownPoint> {
    const x = this.q.y.slice();
    if (equal(x, this.here.x)) this.sparse = this.here;
    if (!equal(x, this.sparse.x)) this.sparse = { x, evaluation: yield x };
    return this.sparse;
  }

  private setY(y: Vector): void {
    this.q = new Penalty(this.q.tau, y, this.q.variables, this.q.scale);
  }

  private record(step: string, { x, evaluation }: KnownPoint): Iteration {
    const { q, here, context } = this;
    const quantities = { τ: q.tau, q: context.task.maximize ? -q.at(here) : q.at(here) };
    const stepSize = distance(here.x, q.y);
    return { kind: "iteration", step, x, f: evaluation.f, stepSize, quantities };
  }
}
