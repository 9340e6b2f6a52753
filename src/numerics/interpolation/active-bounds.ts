import type { Task } from "../../core/task";
import { zeros } from "../../linalg/matrix";
import { Packed } from "../../linalg/packed";
import { UpdatedQr } from "../../linalg/updated-qr";
import { multiplyBy, norm, type Vector } from "../../linalg/vector";
import type { Frame } from "./frame";

/** Within this share of the radius, a variable is on its bound but for rounding. */
const TOUCHING = 1e-10;

/** Variables, in the order in which their normals were factored. */
interface Factored {
  variables: number[];
  factors: UpdatedQr;
}

/**
 * The bounds, as walls in a frame's coordinates, and those that hold back one step. Few walls
 * change between steps, so the factors of their normals are updated until the frame turns.
 */
export class ActiveBounds {
  private readonly bounded: number[];
  /** Row i is the unit direction in which variable i grows, and `extents[i]` how fast it does. */
  private readonly normals: Packed;
  private readonly extents: Vector;
  private shape = -1;
  private unit = 1;
  private readonly touched: Factored;
  private readonly active: Factored;
  /** For each variable: the step's room below and above, and −1 or 1 where it is held there. */
  private readonly below: Vector;
  private readonly above: Vector;
  private readonly sides: Vector;
  private readonly rates: Vector;
  private readonly normal: Vector;
  private near = false;

  constructor(
    private readonly task: Task,
    private readonly frame: Frame,
  ) {
    const { start, lower, upper } = task;
    this.bounded = [...start.keys()].filter((i) => lower[i] > -Infinity || upper[i] < Infinity);
    const n = this.bounded.length > 0 ? task.n : 0;
    this.normals = new Packed(n, n);
    this.touched = { variables: [], factors: new UpdatedQr(n) };
    this.active = { variables: [], factors: new UpdatedQr(n) };
    [this.extents, this.below, this.above, this.sides, this.rates, this.normal] = zeros(6, n);
  }

  /** Begins a step from x, held by the walls there that steepest descent presses against. */
  begin(x: Vector, gradient: Vector, radius: number): void {
    const { task, extents, below, above, sides, active, touched } = this;
    if (this.bounded.length === 0) return;
    this.followFrame();
    this.near = false;
    for (const i of this.bounded) {
      below[i] = (x[i] - task.lower[i]) / extents[i];
      above[i] = (task.upper[i] - x[i]) / extents[i];
      sides[i] = below[i] <= TOUCHING * radius ? -1 : above[i] <= TOUCHING * radius ? 1 : 0;
      this.near ||= below[i] < radius || above[i] < radius;
    }
    if (!this.near) return;
    this.dropFree(touched);
    for (const i of this.bounded) {
      if (sides[i] !== 0 && !touched.variables.includes(i)) this.include(touched, i);
    }
    active.variables = [...touched.variables];
    active.factors.copy(touched.factors);
    // The axes are not those of the bounds, so a wall's own slope does not tell whether it is
    // active: its Lagrange multiplier does. One that is let go too soon is met again at once.
    do {
      const multipliers = active.factors.coefficientsOf(gradient);
      active.variables.forEach((i, k) => {
        if (sides[i] * multipliers[k] > 0) sides[i] = 0;
      });
    } while (this.dropFree(active));
  }

  /** Takes from v, in place, what would move a held variable. */
  project(v: Vector): void {
    if (this.near) this.active.factors.project(v);
  }

  /**
   * Goes along a direction by the multiple `limit`. Where a wall is in the way, that one holds from
   * now on, and the multiple that reached it is given.
   */
  advance(direction: Vector, limit: number): number | undefined {
    if (!this.near) return undefined;
    const { bounded, rates, below, above, sides } = this;
    this.normals.times(direction, rates);
    let variable = -1;
    let t = limit;
    for (const i of bounded) {
      const room = Math.max(0, rates[i] > 0 ? above[i] : below[i]);
      if (sides[i] !== 0 || !(Math.abs(rates[i]) * t > room)) continue;
      variable = i;
      t = room / Math.abs(rates[i]);
    }
    for (const i of bounded) {
      below[i] += t * rates[i];
      above[i] -= t * rates[i];
    }
    if (variable < 0) return undefined;
    sides[variable] = Math.sign(rates[variable]);
    this.include(this.active, variable);
    return t;
  }

  /** Puts the held variables exactly on their bounds. */
  land(x: Vector): void {
    const { task, sides } = this;
    if (!this.near) return;
    for (const i of this.active.variables) x[i] = sides[i] < 0 ? task.lower[i] : task.upper[i];
  }

  private followFrame(): void {
    const { frame, normal, extents, touched } = this;
    const { data, width } = frame.axes;
    if (this.shape !== frame.shape) {
      for (const i of this.bounded) {
        for (let k = 0; k < width; k++) normal[k] = data[k * width + i];
        multiplyBy(normal, 1 / (extents[i] = norm(normal)));
        this.normals.setRow(i, normal);
      }
      touched.factors.size = touched.variables.length = 0;
    } else multiplyBy(extents, frame.unit / this.unit);
    this.shape = frame.shape;
    this.unit = frame.unit;
  }

  private include({ variables, factors }: Factored, i: number): void {
    variables.push(i);
    factors.append(this.normals.getRow(i, this.normal));
  }

  /** Removes the variables that are not held, and says whether there were any. */
  private dropFree({ variables, factors }: Factored): boolean {
    const { length } = variables;
    for (let k = length - 1; k >= 0; k--) {
      if (this.sides[variables[k]] !== 0) continue;
      variables.splice(k, 1);
      factors.remove(k);
    }
    return variables.length < length;
  }
}
