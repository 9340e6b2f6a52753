import type { Task } from "../../core/task";
import { clamp, copyOf, newVector, type Vector } from "../../linalg/vector";
import type { Region } from "../trust-region/region";

/** Coordinates around a centre, in which each variable is measured by its own scale. */
export class Frame {
  readonly lower: Vector;
  readonly upper: Vector;

  constructor(
    private readonly task: Task,
    readonly centre: Vector,
    readonly scale: Vector,
  ) {
    this.lower = this.offsetOf(task.lower);
    this.upper = this.offsetOf(task.upper);
  }

  /** The centre's distance from 0 in scales, at least 1. Rounding grows with it. */
  get sizeOfCentre(): number {
    let size = 1;
    this.centre.forEach((x, i) => (size = Math.max(size, Math.abs(x) / this.scale[i])));
    return size;
  }

  offsetOf(x: Vector, offset: Vector = newVector(x.length)): Vector {
    for (let i = 0; i < x.length; i++) offset[i] = (x[i] - this.centre[i]) / this.scale[i];
    return offset;
  }

  /** A step that reaches a bound lands on it exactly. */
  pointAt(s: Vector): Vector {
    const { lower, upper } = this.task;
    const x = copyOf(this.centre);
    for (let i = 0; i < x.length; i++) {
      if (s[i] <= this.lower[i]) x[i] = lower[i];
      else if (s[i] >= this.upper[i]) x[i] = upper[i];
      else x[i] = clamp(x[i] + this.scale[i] * s[i], lower[i], upper[i]);
    }
    return x;
  }

  region(radius: number, edge?: Vector): Region {
    return { radius, lower: this.lower, upper: this.upper, edge };
  }
}
