import { square } from "../../../linalg/power";
import { allFinite, maxNorm, type Vector } from "../../../linalg/vector";
import type { Cache, Point } from "./cache";
import { type Quadratic, valueAt } from "../../../numerics/quadratic";
import { coefficientCount, fitQuadratics } from "./quadratic";

/** Fitting costs the cube of the number of points. */
const MAX_POINTS = 300;

/** Each run's last two fits. On a grid, many steps find no new point and ask for the same again. */
const LATEST = new WeakMap<Cache, { centre: Point; points: Point[]; models?: Models }[]>();

/** Quadratic models of f and every constraint about a centre, in scaled coordinates u. */
export class Models {
  private constructor(
    readonly centre: Point,
    /** The variables in which the points differ: uₖ = (x − centre)[variables[k]] / widths[k]. */
    readonly variables: readonly number[],
    readonly widths: Vector,
    /** The models of the outputs divided by `scales`; that of f is 0 near the centre. */
    readonly quadratics: readonly Quadratic[],
    readonly scales: readonly number[],
  ) {}

  /** From cached points within twice the poll sizes. Undefined where there are too few. */
  static fit(cache: Cache, centre: Point, pollSize: Vector): Models | undefined {
    const n = pollSize.filter((size) => size > 0).length;
    const count = Math.min(Math.ceil(1.5 * coefficientCount(n)), MAX_POINTS);
    const points = nearest(cache.around(centre, pollSize, 2), centre.x, pollSize, count);
    if (points.length <= n) return undefined;
    const known = LATEST.get(cache)?.find(
      (fit) =>
        fit.centre === centre &&
        fit.points.length === points.length &&
        fit.points.every((point, k) => point === points[k]),
    );
    if (known) return known.models;
    const models = Models.through(points, centre);
    LATEST.set(cache, [{ centre, points, models }, ...(LATEST.get(cache)?.slice(0, 1) ?? [])]);
    return models;
  }

  private static through(points: readonly Point[], centre: Point): Models | undefined {
    const spreads = centre.x.map((at, i) => maxNorm(points.map(({ x }) => x[i] - at)));
    const variables = [...spreads.keys()].filter((i) => spreads[i] > 0);
    if (variables.length === 0) return undefined;
    const widths = Float64Array.from(variables, (i) => spreads[i]);
    const changes = centre.outputs.map((at, j) =>
      Float64Array.from(points, ({ outputs }) => outputs[j] - at),
    );
    const scales = changes.map((change) => maxNorm(change) || 1);
    const quadratics = fitQuadratics(
      points.map(({ x }) => widths.map((w, k) => (x[variables[k]] - centre.x[variables[k]]) / w)),
      changes.map((change, j) => change.map((value) => value / scales[j])),
    );
    if (!quadratics?.every(({ gradient }) => allFinite(gradient))) return undefined;
    for (let j = 1; j < scales.length; j++) quadratics[j].constant += centre.outputs[j] / scales[j];
    return new Models(centre, variables, widths, quadratics, scales);
  }

  /** A step from the centre, in the models' coordinates. */
  scale(step: Vector): Vector {
    return this.widths.map((width, k) => step[this.variables[k]] / width);
  }

  unscale(u: Vector): Vector {
    const step = new Float64Array(this.centre.x.length);
    this.variables.forEach((i, k) => (step[i] = u[k] * this.widths[k]));
    return step;
  }

  /** The change in f, then the constraints, expected a step away from the centre. */
  predict(step: Vector): number[] {
    const u = this.scale(step);
    return this.quadratics.map((quadratic, j) => valueAt(quadratic, u) * this.scales[j]);
  }
}

function nearest(points: Point[], centre: Vector, sizes: Vector, count: number): Point[] {
  if (points.length <= count) return points;
  const remoteness = ({ x }: Point): number =>
    sizes.reduce((sum, size, i) => (size > 0 ? sum + square((x[i] - centre[i]) / size) : sum), 0);
  return points
    .map((point) => ({ point, key: remoteness(point) }))
    .sort((a, b) => a.key - b.key)
    .slice(0, count)
    .map(({ point }) => point);
}
