import type { Task } from "../../core/task";
import { accumulate, dot, norm, type Vector } from "../../linalg/vector";
import { ActiveBounds } from "./active-bounds";
import type { Expansion } from "./expansion";
import type { Frame } from "./frame";

export interface Step {
  x: Vector;
  length: number;
  /** The model's fall. */
  decrease: number;
  /** The least curvature met on the way; 0 where the step ended on the trust region's edge. */
  curvature: number;
}

/** A squared slope below this share of the whole is the projection's rounding. */
const ROUNDING = 1e-26;
/** The share of the decrease that a step may leave, as in NEWUOA. */
const TOLERANCE = 0.01;

/** Minimizes a quadratic within a ball and the bounds, by truncated conjugate gradients. */
export class Subproblem {
  private readonly step: Vector;
  private readonly slope: Vector;
  private readonly residual: Vector;
  private readonly direction: Vector;
  private readonly image: Vector;
  private readonly bounds: ActiveBounds;

  constructor(
    task: Task,
    private readonly frame: Frame,
  ) {
    const vector = (): Vector => new Float64Array(task.n);
    this.step = vector();
    this.slope = vector();
    this.residual = vector();
    this.direction = vector();
    this.image = vector();
    this.bounds = new ActiveBounds(task, frame);
  }

  /** Stops once no more than about `tolerance` of the decrease is left to gain. */
  solve(model: Expansion, from: Vector, radius: number, tolerance = TOLERANCE): Step {
    const { step, slope, residual, direction, image, bounds } = this;
    const n = step.length;
    bounds.begin(from, model.gradient, radius);
    let decrease = 0;
    let curvature = Infinity;
    let previous = Infinity;
    for (let i = 0; i < n; i++) {
      step[i] = direction[i] = 0;
      slope[i] = model.gradient[i];
    }
    for (let left = 2 * n; left > 0; left--) {
      for (let i = 0; i < n; i++) residual[i] = slope[i];
      bounds.project(residual);
      const squared = dot(residual, residual);
      if (!(squared > ROUNDING * dot(slope, slope))) break;
      if (Math.sqrt(squared) * radius <= tolerance * decrease) break;
      for (let i = 0; i < n; i++) direction[i] = (squared / previous) * direction[i] - residual[i];
      previous = squared;
      model.times(direction, image);
      const curving = dot(direction, image);
      const edge = distanceToEdge(step, direction, radius);
      const unhindered = curving > 0 ? Math.min(squared / curving, edge) : edge;
      const hit = bounds.advance(direction, unhindered);
      const t = hit ?? unhindered;
      const gain = t * (squared - 0.5 * t * curving);
      accumulate(step, t, direction);
      accumulate(slope, t, image);
      decrease += gain;
      curvature = Math.min(curvature, t === edge ? 0 : curving / dot(direction, direction));
      if (hit !== undefined) {
        previous = Infinity;
        left++;
      } else if (t === edge || gain <= tolerance * tolerance * decrease) break;
    }
    const x = this.frame.moved(from, step);
    bounds.land(x);
    return { x, length: norm(step), decrease, curvature };
  }
}

function distanceToEdge(from: Vector, direction: Vector, radius: number): number {
  const along = dot(from, direction);
  const room = Math.max(0, radius * radius - dot(from, from));
  const root = Math.sqrt(along * along + dot(direction, direction) * room);
  return along > 0 ? room / (along + root) : (root - along) / dot(direction, direction);
}
