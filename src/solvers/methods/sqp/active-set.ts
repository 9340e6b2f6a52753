import { Packed } from "../../../linalg/packed";
import { UpdatedQr } from "../../../linalg/updated-qr";
import { copyOf, norm, type Vector } from "../../../linalg/vector";
import type { LocalModel } from "../models/models";

/** A constraint or a bound on which a step ends. */
export interface Active {
  /** Of unit length. */
  normal: Vector;
  /** The size of its multiplier, for that normal; Infinity for an equality, which never leaves. */
  multiplier: number;
}

/** A unit vector this near to a span adds too little to be trusted. */
const LEAST_ANGLE = 0.01;
/** With slopes weighted to 1, constraints that are well apart have multipliers below this, … */
const LARGE_MULTIPLIERS = 10;
/** … and add less curvature than this to the Lagrangian. */
const UNCANCELLED_CURVATURE = 100;

/** The span of the constraints' normals, but for those within this angle of the ones before. */
export function normalSpace(
  n: number,
  active: readonly Pick<Active, "normal">[],
  angle = LEAST_ANGLE,
): UpdatedQr {
  const span = new UpdatedQr(n, Math.min(n, active.length));
  for (const { normal } of active) {
    const rest = copyOf(normal);
    span.project(rest);
    if (span.size < n && norm(rest) > angle) span.append(rest);
  }
  return span;
}

/**
 * Whether one active constraint seems to follow from the others. Errors in the slopes then part
 * their normals, and make a vertex of every feasible point. Constraints that truly meet at a small
 * angle have large multipliers too, but their curvatures cancel as their slopes do.
 */
export function seemsRedundant(
  { quadratic, errors, curvature }: LocalModel,
  active: readonly Active[],
  multipliers: Vector,
): boolean {
  const { n } = quadratic;
  if (!(norm(multipliers) > LARGE_MULTIPLIERS)) return false;
  if (normalSpace(n, active).size === active.length) return false;
  // On measured slopes only the Lagrangian's curvature is known.
  if (!errors) return curvature > UNCANCELLED_CURVATURE;
  const hessian = new Packed(n, n);
  quadratic.addHessian(multipliers, hessian);
  return norm(hessian.data) > UNCANCELLED_CURVATURE;
}
