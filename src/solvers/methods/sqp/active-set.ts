import { identity, type Matrix } from "../../../linalg/matrix";
import { UpdatedQr } from "../../../linalg/updated-qr";
import { copyOf, norm, scaled, type Vector } from "../../../linalg/vector";
import type { SlopeErrors } from "../../../numerics/regression/slope-errors";

/** A constraint or a bound on which a step ends. */
export interface Active {
  /** Of unit length. */
  normal: Vector;
  /** The size of its multiplier, for that normal; Infinity for an equality, which never leaves. */
  multiplier: number;
}

/** A unit vector this near to a span adds too little to be trusted. */
const LEAST_ANGLE = 0.01;
/** A multiplier's sign is sure once it is this many times the error of the slopes. */
const SURE = 3;
/** With slopes weighted to 1, the points may hide this much curvature. */
const HIDDEN_CURVATURE = 0.1;

/** The span of the constraints' normals, with room for `most` vectors. */
export function normalSpace(
  n: number,
  active: readonly Active[],
  angle = LEAST_ANGLE,
  most = Math.min(n, active.length),
): UpdatedQr {
  const span = new UpdatedQr(n, most);
  for (const { normal } of active) extend(span, normal, angle);
  return span;
}

/**
 * An orthonormal basis of the directions in which a way down could hide: all but those across the
 * constraints that stay active whatever the errors of the slopes.
 */
export function openDirections(
  active: readonly Active[],
  errors: SlopeErrors,
  curvature: number,
): Matrix {
  const n = errors.root.height;
  const errorPerReach = SURE * Math.max(HIDDEN_CURVATURE, curvature);
  const sure = active.filter((a) => a.multiplier > errorPerReach * errors.reachAlong(a.normal));
  const span = normalSpace(n, sure, LEAST_ANGLE, n);
  return identity(n).flatMap((axis) => extend(span, axis) ?? []);
}

/** Adds a unit vector to a span, and gives the direction that is new, if any. */
function extend(span: UpdatedQr, unit: Vector, angle = LEAST_ANGLE): Vector | undefined {
  const rest = copyOf(unit);
  span.project(rest);
  if (!(norm(rest) > angle)) return undefined;
  span.append(rest);
  return scaled(rest, 1 / norm(rest));
}
