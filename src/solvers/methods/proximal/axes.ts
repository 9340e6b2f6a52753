import type { KnownPoint } from "../../../core/archive";
import { type Evaluation, evaluateAll, type Search } from "../../../core/search";
import type { Task } from "../../../core/task";
import { type Matrix, zeros } from "../../../linalg/matrix";
import { square } from "../../../linalg/power";
import { clamp, shifted } from "../../../linalg/vector";
import { differences, type Outputs } from "../../../numerics/derivatives";
import {
  BATCH_LIMIT,
  CENTRAL_STEP,
  FORWARD_STEP,
  type Probe,
  probeAxes,
} from "../../../numerics/differences";
import { minimizeSparse } from "./exchange";
import type { Model, Scales, Structure } from "./model";
import { minimizeSeparable, type Separable } from "./separable";
import { minimizeWithProx } from "./splitting";

/** Up to this many variables, a whole Hessian costs fewer values than updates take to learn it. */
const MOST_WHOLE = 50;
/** A second difference should be about this share of f: far above rounding, and still local. */
const WANTED_DIFFERENCE = 1e-6;
const MOST_ROUNDS = 5;
/** The share of a variable's size at which that difference is first tried. */
const FIRST_PROBE = 1e-3;
/** A second difference below this share of the wanted one is rounding. */
const ROUNDING = 1e-8;
/** Where f tends to 0, it counts as this share of its first value. */
const LEAST_LEVEL = 1e-4;
/** A variable with next to no curvature counts as at most this many times its size. */
const LARGEST_REACH = 1e4;
/** A second difference, and the size of f, count as at least these many times the noise. */
const ABOVE_NOISE = { difference: 1000, level: 100 };
/** A probe changes by at most this factor, and is kept where it is off by less than the next. */
const MOST_RESIZING = 100;
const TOLERATED_FACTOR = 30;

/** A regularizer or a limit on the nonzeros, where f has values along every axis. */
export class AxisStructure implements Structure<KnownPoint> {
  constructor(
    private readonly task: Task,
    private readonly scales: Scales,
  ) {}

  *step(model: Model): Search<KnownPoint | undefined> {
    const { task } = this;
    const x =
      task.regularizer?.kind === "custom"
        ? yield* minimizeWithProx(model)
        : task.regularizer
          ? minimizeSeparable(model, separableTermOf(task))
          : minimizeSparse(task, model);
    return x && { x, evaluation: yield x };
  }

  slopes(
    here: KnownPoint,
    outputs: Outputs,
    precise: boolean,
    b?: Matrix,
  ): Search<Matrix | undefined> {
    const { sizes, noise } = this.scales;
    const level = this.levelAt(here.evaluation);
    const share = Math.max(precise ? CENTRAL_STEP : FORWARD_STEP, Math.cbrt(noise / level));
    const step = (i: number): number => {
      const reach = b ? Math.min(Math.sqrt(level / b[i][i]), LARGEST_REACH * sizes[i]) : sizes[i];
      return share * Math.max(Math.abs(here.x[i]), reach);
    };
    return differences(this.task, here.x, here.evaluation, outputs, { central: precise, step });
  }

  *curvature(here: KnownPoint): Search<Matrix> {
    const { n, cardinality } = this.task;
    const b = zeros(n, n);
    const probes = yield* this.probeCurvatures(here, b);
    // A swap of two variables is judged by how they are coupled, which no update would learn.
    if (n > MOST_WHOLE && cardinality === undefined) return b;
    const probed = [...probes.keys()].filter((i) => probes[i]);
    const pairs = probed.flatMap((i, k) => probed.slice(0, k).map((j) => [i, j]));
    while (pairs.length > 0) {
      const batch = pairs.splice(0, BATCH_LIMIT);
      const corners = yield* evaluateAll(
        batch.map(([i, j]) => shifted(shifted(here.x, i, probes[i].offset), j, probes[j].offset)),
      );
      batch.forEach(([i, j], k) => {
        const sides = probes[i].evaluation.smooth + probes[j].evaluation.smooth;
        const mixed = corners[k].smooth + here.evaluation.smooth - sides;
        if (Number.isFinite(mixed)) b[i][j] = b[j][i] = mixed / probes[i].offset / probes[j].offset;
      });
    }
    return b;
  }

  /** Fills in the diagonal, resizing each probe until it is felt. Gives one probe per variable. */
  private *probeCurvatures({ x, evaluation: here }: KnownPoint, b: Matrix): Search<Probe[]> {
    const { sizes, noise } = this.scales;
    const wanted = Math.max(WANTED_DIFFERENCE * this.levelAt(here), ABOVE_NOISE.difference * noise);
    const steps = sizes.map((size, i) => FIRST_PROBE * Math.max(size, Math.abs(x[i])));
    const kept: Probe[] = [];
    let pending = [...x.keys()];
    for (let round = 0; round < MOST_ROUNDS && pending.length > 0; round++) {
      const found = yield* probeAxes(this.task, x, pending, {
        central: true,
        step: (i) => steps[i],
      });
      pending = pending.filter((i, k) => {
        let factor = 1 / MOST_RESIZING;
        if (found[k].length === 2) {
          const [near, far] = found[k].map((p) => (p.evaluation.smooth - here.smooth) / p.offset);
          const curvature = (2 * (far - near)) / (found[k][1].offset - found[k][0].offset);
          const difference = Math.abs(curvature) * square(found[k][0].offset);
          [b[i][i], kept[i]] = [difference > ROUNDING * wanted ? curvature : 0, found[k][0]];
          factor = clamp(Math.sqrt(wanted / difference), 1 / MOST_RESIZING, MOST_RESIZING);
        }
        steps[i] *= factor;
        return factor < 1 / TOLERATED_FACTOR || factor > (noise > 0 ? 2 : TOLERATED_FACTOR);
      });
    }
    return kept;
  }

  /** The size of f, which does not vanish with it. */
  private levelAt({ smooth }: Evaluation): number {
    return Math.max(
      Math.abs(smooth),
      LEAST_LEVEL * this.scales.range,
      ABOVE_NOISE.level * this.scales.noise,
    );
  }
}

/** A built-in regularizer together with the bounds. */
export function separableTermOf({ regularizer, lower, upper, n }: Task): Separable {
  const box = regularizer?.kind === "box" ? regularizer : { lower, upper };
  return {
    weights:
      regularizer?.kind === "l1" ? Float64Array.from(regularizer.weights) : new Float64Array(n),
    lower: lower.map((bound, i) => clamp(box.lower[i], bound, upper[i])),
    upper: upper.map((bound, i) => clamp(box.upper[i], lower[i], bound)),
  };
}
