import {
  booleanOption,
  choiceOption,
  numberOption,
  type OptionValues,
} from "../../../core/options";
import {
  converged,
  type Ending,
  type Iteration,
  type Sample,
  type Search,
  stalled,
} from "../../../core/search";
import { defineSolver } from "../../../core/solver";
import { transposeTimes } from "../../../linalg/matrix";
import {
  accumulate,
  addScaled,
  dot,
  equal,
  norm,
  scaled,
  subtract,
  type Vector,
} from "../../../linalg/vector";
import { ConjugateBasis } from "./conjugate-basis";
import { minimizerFromSlope } from "./parabola";
import { lineSearch, type LineStop, raySearch } from "./ray-search";

const OPTIONS = {
  gradientTolerance: numberOption(
    1e-5,
    "τ_acc: stop when the gradient along the scaled directions is this small, or the mesh size is a hundredth of this.",
    { min: 0 },
  ),
  initialStep: numberOption(1, "h: the first mesh size.", { above: 0 }),
  skewer: booleanOption(true, "Step 2(e): after each cycle, search along its overall move."),
  orthogonalize: booleanOption(
    true,
    "Step 7: orthogonalize the directions once all are conjugate.",
  ),
  newtonStep: booleanOption(true, "Step 4: try the quasi-Newton direction at each grid minimum."),
  manifoldStep: booleanOption(
    true,
    "Step 5: try the minimizer over the conjugate directions at each grid minimum.",
  ),
  meshUpdate: choiceOption(
    ["adaptive", "halving"],
    "How the mesh size changes: with the effort that each grid took, or by halving at each grid minimum.",
  ),
};

/** The limits of s_r, the factor between one mesh size and the next. */
const LEAST_REDUCTION = 1.01;
const MOST_REDUCTION = 8;

export const conjugateDirections = defineSolver({
  description: {
    id: "conjugate-directions",
    title: "Grid-based conjugate directions",
    group: "smooth",
    summary:
      "Line searches along directions that become conjugate, on ever finer grids. It is exact on quadratics.",
    avoid:
      "It is for smooth functions of up to about 30 variables. Its gradient test can hold on a coarse grid, away from a minimum.",
    citation:
      'I. D. Coope and C. J. Price, "A Direct Search Conjugate Directions Algorithm for Unconstrained Minimization", report 188, University of Canterbury (1999).',
    departures: [
      "The mesh reduction starts at 2 and is updated before it is applied, as the final mesh sizes of Table 1 imply.",
      "Where the paper is silent, orthogonalized directions are sorted longest first, K is 1e8, and step 4 doubles its step if its parabola is not convex.",
      "Positions are floating-point numbers rather than whole grid coordinates.",
      "A direction with a neighbour that has no value keeps its length, and the gradient test is not made there.",
      "The stop on the mesh size is reported as stalled, since the gradient test has not held.",
    ],
    accepts: ["hardConstraints"],
    maxVariables: 200,
    options: OPTIONS,
  },
  search: ({ task, first, options }) =>
    new GridSearch({ x: task.start, f: first.f }, options).run(),
});

/** The main algorithm of section 3. */
export class GridSearch {
  readonly basis: ConjugateBasis;
  private h: number;
  private previousH = Infinity;
  private reduction = 2;
  private grids = 1;
  /** The latest search along each column. */
  private readonly stops: LineStop[] = [];

  constructor(
    private here: Sample,
    private readonly options: OptionValues<typeof OPTIONS>,
  ) {
    this.basis = new ConjugateBasis(here.x.length);
    this.h = options.initialStep;
  }

  *run(): Search<Ending> {
    const { basis, options } = this;
    for (; ; this.grids++) {
      const searches = yield* this.findGridMinimum();
      const minimizer = this.manifoldMinimizer();
      const frame = basis.columns.flatMap((v) =>
        [1, -1].map((sign) => addScaled(this.here.x, sign * this.h, v)),
      );
      const slopes = this.normalize();
      yield { ...this.row("grid minimum", { gradient: norm(slopes) }), frame };
      const isSurrounded = this.stops.every(({ neighbours }) => neighbours.every(Number.isFinite));
      if (isSurrounded && norm(slopes) <= options.gradientTolerance) {
        return converged(
          `No grid neighbour is lower, and the gradient estimated at mesh size ${this.h.toPrecision(2)} is within gradientTolerance.`,
        );
      }
      if (options.newtonStep) yield* this.newtonStep(slopes);
      if (options.manifoldStep) yield* this.tryPoint(minimizer, "manifold minimizer");
      this.refine(searches);
      if (this.h <= 0.01 * options.gradientTolerance) {
        return stalled(
          "The finest grid holds no lower neighbour, but the gradient test does not hold. Rounding, noise or a kink may hide a minimum here.",
        );
      }
      if (basis.conjugate === basis.columns.length) basis.restart(options.orthogonalize);
    }
  }

  /** Step 2. Gives the number of line searches that it took. */
  private *findGridMinimum(): Search<number> {
    const { basis, options } = this;
    const n = basis.columns.length;
    let cycleStart = this.here;
    for (let searches = 1, failures = 0; ; searches++) {
      const i = (searches - 1) % n;
      if (i === 0) cycleStart = this.here;
      const stop = (this.stops[i] = yield* lineSearch(this.here, scaled(basis.columns[i], this.h)));
      failures = stop.moved ? 0 : failures + 1;
      if (stop.moved) yield this.moveTo(stop, "line search");
      if (i + 1 === basis.conjugate && i + 1 < n) {
        basis.augment(this.manifoldMinimizer(), this.h);
        if (basis.conjugate > i + 1) failures = 0;
      }
      if (failures === n) return searches;
      if (searches % (n * n + 8 * n) === 0 && this.coarsen()) failures = 0;
      if (options.skewer && i + 1 === n && this.here !== cycleStart) {
        const skewered = yield* raySearch(this.here, subtract(this.here.x, cycleStart.x));
        if (!skewered.moved) continue;
        failures = 0;
        yield this.moveTo(skewered, "skewer");
      }
    }
  }

  /** x_e: where the parabolas along the conjugate columns put the minimizer over their span. */
  private manifoldMinimizer(): Vector {
    const x = this.here.x.slice();
    for (let k = 0; k < this.basis.conjugate; k++) {
      accumulate(x, this.h * this.stops[k].offset, this.basis.columns[k]);
    }
    return x;
  }

  /** Step 3: scales the conjugate columns, and gives the slope along every column. */
  private normalize(): Vector {
    const { basis, h } = this;
    return Float64Array.from(this.stops, ({ neighbours: [ahead, behind] }, i) => {
      const curvature = (ahead + behind - 2 * this.here.f) / (h * h);
      if (!Number.isFinite(curvature)) return 0;
      return (
        ((ahead - behind) / (2 * h)) * (i < basis.conjugate ? basis.normalize(i, curvature) : 1)
      );
    });
  }

  /** Step 4. */
  private *newtonStep(slopes: Vector): Search<void> {
    const { x, f } = this.here;
    const ascent = transposeTimes(this.basis.columns, slopes);
    const full = yield* this.tryPoint(subtract(x, ascent), "quasi-Newton");
    const alpha = minimizerFromSlope(f, -dot(slopes, slopes), { alpha: 1, f: full }) ?? 2;
    if (full < Infinity) yield* this.tryPoint(addScaled(x, -alpha, ascent), "quasi-Newton");
  }

  /** Moves to x if it is lower, and gives its value. */
  private *tryPoint(x: Vector, step: string): Search<number> {
    if (equal(x, this.here.x)) return this.here.f;
    const { f } = yield x;
    if (f < this.here.f) yield this.moveTo({ x, f }, step);
    return f;
  }

  /** Step 6. */
  private refine(searches: number): void {
    const n = this.basis.columns.length;
    if (this.options.meshUpdate === "adaptive") {
      if (searches > 4 * n + (n * n) / 2)
        this.reduction = Math.max(1 + (this.reduction - 1) / 4, LEAST_REDUCTION);
      else if (searches < 2 * n) this.reduction = Math.min(2 * this.reduction - 1, MOST_REDUCTION);
    }
    this.previousH = this.h;
    this.h /= this.reduction;
  }

  /** Enlarges a mesh on which a grid minimum is slow to come. Says whether it changed. */
  private coarsen(): boolean {
    const h = Math.min(2 * this.h, this.previousH / LEAST_REDUCTION);
    if (this.options.meshUpdate === "halving" || h === this.h) return false;
    this.h = h;
    return true;
  }

  private moveTo({ x, f }: Sample, step: string): Iteration {
    this.here = { x, f };
    return this.row(step);
  }

  private row(step: string, more?: Record<string, number>): Iteration {
    const quantities = { grid: this.grids, conjugate: this.basis.conjugate, ...more };
    return { kind: "iteration", step, ...this.here, stepSize: this.h, quantities };
  }
}
