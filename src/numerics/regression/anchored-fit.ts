import { newScratch, Packed } from "../../linalg/packed";
import { clamp, copyOf, distance, type Vector } from "../../linalg/vector";
import type { Frame } from "./frame";
import { type Observations, QuadraticFit } from "./quadratic-fit";
import type { VectorQuadratic } from "./vector-quadratic";

/** Keeps points that almost coincide with the origin from turning rounding into curvature. */
const ROUNDING = 1e-15;

/** A point counts for less once the outputs change this many times faster than usual toward it. */
const STEEP = 10;
/** Its square must not overflow. */
const MOST_EXCESS = 1e100;

export interface Reading {
  x: Vector;
  outputs: ArrayLike<number>;
}

interface Observed extends Omit<Observations, "slacks"> {
  /** Each offset's squared length, and how fast the outputs change along it. */
  squares: Vector;
  rates: Vector;
}

/** A fit in the coordinates and with the weights that it began in, taking points in the user's. */
export class AnchoredFit {
  readonly fit: QuadraticFit;
  private readonly weights: Vector;
  /** The median rate at which the weighted outputs change from the origin, or more. */
  private readonly usualRate: number;

  /**
   * `outputs` are those at the frame's centre, and `room` is how many points may follow. A `slope`
   * is known to be usual, though most points may lie along idle variables.
   */
  constructor(
    readonly frame: Frame,
    private readonly outputs: Vector,
    weights: Vector,
    others: readonly Reading[],
    { room, cubicWeight, slope }: { room: number; cubicWeight: number; slope: number },
  ) {
    this.weights = copyOf(weights);
    const points = this.observe(others);
    this.usualRate = Math.max(slope, copyOf(points.rates).sort()[others.length >> 1]) || Infinity;
    this.fit = new QuadraticFit(this.loosen(points), room, cubicWeight);
  }

  add(reading: Reading, centre: Vector): void {
    const point = this.loosen(this.observe([reading]));
    this.fit.add(point, distance(point.offsets.data, this.frame.offsetOf(centre)));
  }

  /** The models about a centre, of the outputs with these weights. */
  about(centre: Vector, weights: Vector): VectorQuadratic {
    const factors = newScratch(weights.length);
    for (let i = 0; i < factors.length; i++) factors[i] = weights[i] / this.weights[i];
    return this.fit.about(this.frame.offsetOf(centre), factors);
  }

  private observe(readings: readonly Reading[]): Observed {
    const { outputs: origin, weights } = this;
    const { centre, scale } = this.frame;
    const [count, n, m] = [readings.length, centre.length, origin.length];
    const [offsets, changes] = [new Packed(count, n), new Packed(count, m)];
    const [squares, rates] = [newScratch(count), newScratch(count)];
    readings.forEach(({ x, outputs }, k) => {
      for (let i = 0; i < n; i++) offsets.data[k * n + i] = (x[i] - centre[i]) / scale[i];
      for (let i = 0; i < m; i++) changes.data[k * m + i] = (outputs[i] - origin[i]) * weights[i];
      squares[k] = offsets.squaredRow(k);
      rates[k] = Math.sqrt(changes.squaredRow(k) / squares[k]);
    });
    return { offsets, changes, squares, rates };
  }

  /** A point near a pole or up an exponential wall says little about the centre. */
  private loosen({ offsets, changes, squares, rates }: Observed): Observations {
    const slacks = newScratch(rates.length);
    for (let k = 0; k < slacks.length; k++) {
      const excess = clamp(rates[k] / this.usualRate / STEEP - 1, 0, MOST_EXCESS);
      slacks[k] = ROUNDING + squares[k] * excess;
    }
    return { offsets, changes, slacks };
  }
}
