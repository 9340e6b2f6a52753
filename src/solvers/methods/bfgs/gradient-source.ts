import type { Evaluation, Search } from "../../../core/search";
import type { Task } from "../../../core/task";
import { allFinite, type Vector } from "../../../linalg/vector";
import { gradient, hasGradient } from "../../../numerics/derivatives";
import {
  CENTRAL_STEP,
  FORWARD_STEP,
  type Probe,
  probeAxes,
  slopeThrough,
} from "../../../numerics/differences";
import { sizeOf } from "../../../numerics/scale/axis";

/** A change of f below this share of it is mostly rounding. */
const RESOLUTION = 1e3 * Number.EPSILON;
const WIDENING = 100;
const MAX_WIDENINGS = 5;

/** The user's gradient, or differences whose increments follow each variable's own scale. */
export class GradientSource {
  kind: "given" | "forward" | "central";
  /** Per variable, the length below which increments stop shrinking with |x|. */
  readonly lengths: Vector;
  /** The widenings left to each variable: one that f ignores is not searched for ever. */
  private readonly widenings: Uint8Array;

  constructor(
    private readonly task: Task,
    central: boolean,
    private readonly sizes?: Vector,
  ) {
    this.kind = hasGradient(task) ? "given" : central ? "central" : "forward";
    // A small start is taken as the sign of a small scale, until a difference shows otherwise.
    this.lengths =
      sizes?.slice() ??
      task.start.map((value, i) =>
        Math.min(
          1,
          Math.abs(value) < 1e-100 ? 1 : 10 * Math.abs(value),
          task.upper[i] - task.lower[i],
        ),
      );
    this.widenings = new Uint8Array(task.n).fill(MAX_WIDENINGS);
  }

  /** The part of a variable's value that tells its size. Known sizes leave only its way from the start. */
  extent(x: Vector, i: number): number {
    return this.sizes ? sizeOf(x[i], this.task.start[i], this.sizes[i] / 2) : Math.abs(x[i]);
  }

  *at(x: Vector, here: Evaluation): Search<Vector | undefined> {
    const { task, lengths, widenings } = this;
    if (this.kind === "given") return yield* gradient(task, x, here);
    const central = this.kind === "central";
    const size = (i: number): number => Math.max(lengths[i], this.extent(x, i));
    const step = (i: number): number => (central ? CENTRAL_STEP : FORWARD_STEP) * size(i);
    const isLost = ({ evaluation }: Probe): boolean =>
      Math.abs(evaluation.f - here.f) <= RESOLUTION * Math.abs(here.f);
    const g = new Float64Array(task.n).fill(NaN);
    for (let pending = [...x.keys()]; pending.length > 0;) {
      const probes = yield* probeAxes(task, x, pending, { central, step });
      pending = pending.filter((i, k) => {
        if (probes[k].length === 0) return false;
        g[i] = slopeThrough(here, probes[k], ({ f }) => f);
        // A forward difference is also lost near a minimum, so it only undoes a small guess.
        const widest = Math.min(central ? Infinity : 1, task.upper[i] - task.lower[i]);
        if (widenings[i] === 0 || size(i) >= widest || !probes[k].every(isLost)) return false;
        lengths[i] = central ? Math.min(widest, WIDENING * Math.max(size(i), 0.01)) : widest;
        widenings[i]--;
        return true;
      });
    }
    return allFinite(g) ? g : undefined;
  }
}
