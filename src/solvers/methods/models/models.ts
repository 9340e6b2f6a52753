import type { KnownPoint } from "../../../core/archive";
import type { Search } from "../../../core/search";
import type { Vector } from "../../../linalg/vector";
import type { Frame } from "../../../numerics/regression/frame";
import type { SlopeErrors } from "../../../numerics/regression/slope-errors";
import type { VectorQuadratic } from "../../../numerics/regression/vector-quadratic";
import type { Scaling } from "../../../numerics/scale/scaling";

/** Models of the weighted outputs around the centre, in the frame's coordinates. */
export interface LocalModel {
  frame: Frame;
  /** The weighted outputs at the centre. */
  values: Vector;
  quadratic: VectorQuadratic;
  /** The size of the second derivatives that the points show, or 0. */
  curvature: number;
  /** Absent where the slopes were measured at the centre. */
  errors?: SlopeErrors;
  /** What `errors` would give for points at the radius. */
  reach: number;
}

/**
 * Where a trust-region method gets its models. The outputs are the residuals, or else f, and then
 * any constraints, in the order of `constraintValues`.
 */
export interface Models {
  readonly centre: KnownPoint;
  readonly scaling: Scaling;
  /** Each output's factor, which makes their sizes comparable. */
  readonly weights: Vector;
  /** How many outputs stand for the residuals; 0 where f itself is modelled. */
  readonly squares: number;
  /** The constraints' Lagrange multipliers, by output, where the last step found them. */
  multipliers: Vector | undefined;
  /** Evaluates whatever `model` needs. False where the function fails all around the centre. */
  prepare(): Search<boolean>;
  /** The models for steps of this radius. */
  model(radius: number): LocalModel;
  /** Takes a point, as the new centre if it is `better`. False where it adds nothing. */
  add(point: KnownPoint, better: boolean): boolean;
  /** Hears a step's gain, and whether it went as predicted to the models' own minimum. */
  noteStep?(gain: number, hasReachedMinimum: boolean): void;
}
