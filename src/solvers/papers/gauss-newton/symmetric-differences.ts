import type { KnownPoint } from "../../../core/archive";
import { evaluateAll, type Evaluation, type Search } from "../../../core/search";
import type { Random } from "../../../linalg/random";
import { addScaled, dot, norm, scaled, subtract, type Vector } from "../../../linalg/vector";
import { CENTRAL_STEP, FORWARD_STEP } from "../../../numerics/differences";

/** Δ(x, v, t) = [F(x + tv) − F(x)] / t. */
interface Quotient {
  from: KnownPoint;
  along: ArrayLike<number>;
  t: number;
}

/** The quotients, in one batch. Each t is raised so that rounding cannot swallow its increment. */
export function* quotients(wanted: readonly Quotient[]): Search<(Vector | undefined)[]> {
  const floored = wanted.map(({ from, along, t }) =>
    Math.max(t, (FORWARD_STEP * Math.max(1, norm(from.x))) / (norm(along) || 1)),
  );
  const values = yield* evaluateAll(
    wanted.map(({ from, along }, k) => addScaled(from.x, floored[k], along)),
  );
  return values.map((value, k) =>
    value.failed ? undefined : scaled(change(wanted[k].from.evaluation, value), 1 / floored[k]),
  );
}

export function change(from: Evaluation, to: Evaluation): Vector {
  return subtract(Float64Array.from(to.residuals), from.residuals);
}

/** J·F, which is the gradient of ½‖F‖² where J is symmetric. A failed probe is tried closer in. */
export function* gradientEstimate(from: KnownPoint, t: number): Search<Vector | undefined> {
  const { residuals } = from.evaluation;
  const [wide] = yield* quotients([{ from, along: residuals, t }]);
  if (wide) return wide;
  const [backward] = yield* quotients([{ from, along: scaled(residuals, -1), t: 0 }]);
  return backward && scaled(backward, -1);
}

/** z of (2.9): an estimate of the Hessian of ½‖F‖² times the step, from three evaluations. */
export function* hessianTimesStep(
  before: KnownPoint,
  after: KnownPoint,
): Search<Vector | undefined> {
  const s = subtract(after.x, before.x);
  const along = after.evaluation.residuals;
  const [gamma, ahead, behind] = yield* quotients([
    { from: before, along: change(before.evaluation, after.evaluation), t: 1 },
    { from: after, along, t: dot(s, s) },
    { from: before, along, t: dot(s, s) },
  ]);
  return gamma && ahead && behind && addScaled(gamma, 1, subtract(ahead, behind));
}

/** Whether uᵀJv = vᵀJu for random u and v, to the accuracy of differences. Undefined if f fails. */
export function* hasSymmetricJacobian(
  { x, evaluation }: KnownPoint,
  random: Random,
): Search<boolean | undefined> {
  const [u, v] = [random.direction(x.length), random.direction(x.length)];
  const h = CENTRAL_STEP * Math.max(1, norm(x));
  const values = yield* evaluateAll(
    [u, v].flatMap((w) => [addScaled(x, -h, w), addScaled(x, h, w)]),
  );
  if (values.some(({ failed }) => failed)) return undefined;
  const [alongU, alongV] = [change(values[0], values[1]), change(values[2], values[3])];
  const rounding = 1e3 * Number.EPSILON * norm(evaluation.residuals);
  // A bend that is large beside the change shows how far the differences can be trusted.
  const bend = norm(addScaled(change(evaluation, values[0]), 1, change(evaluation, values[1])));
  const allowance = 1e-5 * (norm(alongU) + norm(alongV)) + rounding + bend;
  return Math.abs(dot(u, alongV) - dot(v, alongU)) <= allowance;
}
