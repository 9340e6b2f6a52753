import type { Archive } from "../../../core/archive";
import { pooledNoise } from "../../../core/noise/draws";
import { norm } from "../../../linalg/vector";
import { Regression } from "../../../numerics/regression/full-quadratic";
import { constraintValues } from "../../../numerics/violation";
import type { Ellipsoid } from "./ellipsoid";
import type { Models } from "./step";

/** The fit takes the points within this many radii, among so many latest. */
const FITTED_RADIUS = 1.5;
const MOST_FITTED = 4000;
/** The lack-of-fit test allows the logarithm of its variance ratio this many standard errors. */
const MISFIT_LIMIT = 2;
/** A curvature's standard error is about this times n·noise/√count. */
const CURVATURE_ERROR = 2;

export interface Fit {
  models: Models;
  count: number;
  /** Its standard deviation in the region. */
  noise: number;
  /** Whether the values scatter about the quadratic by more than those at repeated points do. */
  misfits: boolean;
}

/** Quadratics for f and the constraints. Undefined where too few points in the region have a value. */
export function fitWithin(archive: Archive, region: Ellipsoid): Fit | undefined {
  const valued = archive.latest(MOST_FITTED).filter(({ evaluation }) => !evaluation.failed);
  const inside = valued.flatMap((point) => {
    const z = region.coordinatesOf(point.x);
    return z && norm(z) <= FITTED_RADIUS ? [{ point, z }] : [];
  });
  const points = inside.map(({ point }) => point);
  const n = region.axes.length;
  const pure = pooledNoise(points) ?? pooledNoise(valued);
  if (points.length <= n + 1 || !pure) return undefined;
  const regression = new Regression(inside.map(({ z }) => z));
  const values = points.map(({ evaluation }) => evaluation.f);
  const objective = regression.fit(values);
  const rows = points.map(({ evaluation }) => constraintValues(evaluation));
  const constraints = rows[0].map((_, j) => regression.fit(rows.map((row) => row[j])));

  const { freedom } = regression;
  const residual = regression.residualVariance(objective, values);
  const misfits =
    Math.log(residual / pure.variance) > MISFIT_LIMIT * Math.sqrt(2 / freedom + 2 / pure.freedom);
  const pooled = (residual * freedom + pure.variance * pure.freedom) / (freedom + pure.freedom);
  const noise = Math.sqrt(misfits || freedom <= 0 ? pure.variance : pooled);
  const leastCurvature = (CURVATURE_ERROR * n * noise) / Math.sqrt(points.length);
  return {
    models: { objective, constraints, leastCurvature },
    count: points.length,
    noise,
    misfits,
  };
}
