import { type KnownPoint, sampleAll } from "../../core/archive";
import type { Evaluation, Search } from "../../core/search";
import type { Task } from "../../core/task";
import {
  copyOf,
  distance,
  maxNorm,
  norm,
  scaled,
  shifted,
  subtract,
  type Vector,
} from "../../linalg/vector";
import { together } from "../together";
import { constraintValues } from "../violation";
import { Scaling } from "./scaling";

/** The share of each variable's scale at which its slope is first taken. */
export const FIRST_PROBE = 0.05;
/** A start above this may be a date or a frequency, whose size is no scale. */
const LARGE = 100;
/** A step below this share of the variable would lose too many digits. */
const FINEST = 1e-11;
/** A scale that was sought is this many times the longest step over which the outputs are linear. */
const BEYOND_LINEAR = 3;
/** Changes are in proportion while they differ by less than this share of the larger. */
const PROPORTION = 0.6;
/** A change below this share of the outputs is too near to their rounding to be judged. */
const UNFELT = 1e-13;
/** A probe that changes no output by this share may be far too short. */
const FEEBLE = 1e-7;
/** One that changes some output, but none by this share, is too short whatever the start. */
export const BARELY_FELT = 1e-10;
/** Where one axis has a far origin, a variable that looks linear keeps this many times its scale. */
const BESIDE_OFFSET = 10;
const ROUNDS = 12;
/** A change this many times the objective's size, and the mildest probe's change, is no slope. */
const EXPLOSION = 1e4;
/** The factors on a scale whose probe fails on both sides, explodes, or is barely felt. */
const RESCALING = { failed: 0.1, exploded: 0.01, unfelt: 1e3 };

/**
 * A step along each variable, of the share `length` of its scale. One that fails is turned round.
 * The scale is reduced where both sides fail or the objective explodes, and enlarged where nothing
 * changes.
 */
export function* probeScales(
  task: Task,
  centre: KnownPoint,
  scaling: Scaling,
  length: number,
): Search<KnownPoint[]> {
  const found: KnownPoint[] = [];
  const size = maxNorm(objectiveOf(centre.evaluation));
  const riseOf = (evaluation: Evaluation): number =>
    evaluation.failed ? Infinity : changeOf(objectiveOf, centre.evaluation, evaluation);
  let mildest = Infinity;
  let pending = Array.from(centre.x, (x, i) => ({ i, share: x < 0 ? -length : length }));
  for (let round = 0; round < ROUNDS && pending.length > 0; round++) {
    const probes = yield* sampleAll(
      pending.map(({ i, share }) => pointAlong(task, centre.x, i, share * scaling.values[i])),
    );
    const rises = probes.map(({ evaluation }) => riseOf(evaluation));
    mildest = Math.min(mildest, ...rises.filter((rise) => rise > 0));
    pending = pending.flatMap(({ i, share }, k) => {
      const { evaluation } = probes[k];
      if (evaluation.failed) {
        // A hard constraint says where the start lies, and nothing of a variable's scale.
        const barred = evaluation.violation < Infinity;
        if (round % 2 === 0) return { i, share: -share };
        if (!barred) scaling.multiply(i, RESCALING.failed);
        return { i, share: barred ? -RESCALING.failed * share : -share };
      }
      const excess = rises[k] / Math.max(size, mildest);
      if (excess > EXPLOSION && size > 0 && round < ROUNDS - 1) {
        scaling.multiply(i, RESCALING.exploded);
        return { i, share };
      }
      if (isUnchanged(centre.evaluation, evaluation, FEEBLE) && scaling.enlarge(i))
        return { i, share };
      if (isUnchanged(centre.evaluation, evaluation, 0)) scaling.idle.add(i);
      else if (isUnchanged(centre.evaluation, evaluation, BARELY_FELT) && round < ROUNDS / 2) {
        scaling.multiply(i, RESCALING.unfelt);
        return { i, share };
      }
      if (rises[k] <= FEEBLE * size) scaling.faint.add(i);
      found.push(probes[k]);
      return [];
    });
  }
  return found;
}

/**
 * Each variable's scale: its own size, unless the outputs show that the origin of its axis is far
 * away. Only large variables without bounds on both sides cost evaluations, mostly one more each.
 */
export function* findScales(task: Task, centre: KnownPoint): Search<Vector> {
  const scales = centre.x.map(Math.abs);
  const large = [...scales.keys()].filter(
    (i) => scales[i] > LARGE && task.upper[i] - task.lower[i] > scales[i],
  );
  const found = yield* together(large.map((i) => findScale(task, centre, i)));
  const sought = found.filter((scale, k) => scale < scales[large[k]]);
  // Residuals show how far a linear variable may go, and other outputs do not.
  const isCapped = sought.length > 0 && centre.evaluation.residuals.length === 0;
  const most = isCapped ? BESIDE_OFFSET * Math.max(...sought) : Infinity;
  large.forEach((i, k) => (scales[i] = Math.min(found[k], most)));
  return scales;
}

/**
 * The variables that change no output, alone at the start or together beside it. Its probes are the
 * models' first ones, so where points are recalled it costs two evaluations at most.
 */
export function* findIdle(task: Task, centre: KnownPoint): Search<number[]> {
  const scaling = new Scaling(task, yield* findScales(task, centre));
  yield* probeScales(task, centre, scaling, FIRST_PROBE);
  const idle = [...scaling.idle];
  if (idle.length === 0 || idle.length === task.n) return [];
  // A factor has no effect while another is 0.
  const x = centre.x.reduce<Vector>(
    (moved, _, i) =>
      idle.includes(i) ? moved : pointAlong(task, moved, i, FIRST_PROBE * scaling.values[i]),
    centre.x,
  );
  return (yield* areIdle(task, { x, evaluation: yield x }, idle, scaling.values, BARELY_FELT))
    ? idle
    : [];
}

/** Whether no output changes by this `share` where these variables all move, each by up to its length. */
export function* areIdle(
  task: Task,
  at: KnownPoint,
  idle: readonly number[],
  lengths: Vector,
  share = 0,
): Search<boolean> {
  if (at.evaluation.failed) return false;
  // Unequal shares, so that the effects of two variables do not cancel.
  const shareOf = (k: number): number => 1 / Math.sqrt(1 + k / idle.length);
  const found = yield idle.reduce(
    (x, i, k) => pointAlong(task, x, i, shareOf(k) * lengths[i]),
    at.x,
  );
  return !found.failed && isUnchanged(at.evaluation, found, share);
}

interface Secant {
  step: number;
  evaluation: Evaluation;
}

/** Bisects between a unit's first probe and that of the variable's size, for where linearity ends. */
function* findScale(task: Task, centre: KnownPoint, i: number): Search<number> {
  const { x, evaluation: here } = centre;
  const size = Math.abs(x[i]);
  function* secant(length: number): Search<Secant> {
    const point = pointAlong(task, x, i, Math.sign(x[i]) * length);
    return { step: point[i] - x[i], evaluation: yield point };
  }
  const near = yield* secant(Math.max(FIRST_PROBE, FINEST * size));
  if (near.evaluation.failed) return size;
  // A step that would change the residuals by many times their size need not be tried.
  const change = changeOf(objectiveOf, here, near.evaluation);
  const reach = (Math.abs(near.step) * maxNorm(here.residuals)) / change || Infinity;
  const longest = Math.min(FIRST_PROBE * size, Math.max(reach, Math.abs(near.step)));
  let far = yield* secant(longest);
  while (!isProportional(here, near, far)) {
    const middle = yield* secant(Math.sqrt(Math.abs(near.step * far.step)));
    // Noise may have spoilt the shortest step.
    if (isProportional(here, middle, far) && Math.abs(far.step / middle.step) > BEYOND_LINEAR)
      break;
    far = middle;
    if (Math.abs(far.step / near.step) < BEYOND_LINEAR) break;
  }
  const length = Math.abs(far.step);
  return length > (FIRST_PROBE * size) / BEYOND_LINEAR ? size : BEYOND_LINEAR * length;
}

/** Whether the outputs change in proportion to the two steps, the residuals as a whole. */
function isProportional(here: Evaluation, near: Secant, far: Secant): boolean {
  if (near.evaluation.failed || far.evaluation.failed) return false;
  const singles = constraintValues(here).map((_, j): Group => (e) => [constraintValues(e)[j]]);
  return [objectiveOf, ...singles].every((group) => {
    const [short, long] = [near, far].map((s) =>
      subtract(copyOf(group(s.evaluation)), group(here)),
    );
    if (maxNorm(short) <= UNFELT * maxNorm(group(here))) return true;
    const predicted = scaled(short, far.step / near.step);
    return distance(predicted, long) <= PROPORTION * Math.max(norm(predicted), norm(long));
  });
}

/** x moved along variable i, the other way where a bound is in the way. */
function pointAlong({ lower, upper }: Task, x: Vector, i: number, step: number): Vector {
  const fits = x[i] + step >= lower[i] && x[i] + step <= upper[i];
  return shifted(x, i, fits ? step : -step);
}

type Group = (evaluation: Evaluation) => readonly number[];

const objectiveOf: Group = ({ f, residuals }) => (residuals.length > 0 ? residuals : [f]);
const GROUPS: Group[] = [
  objectiveOf,
  (e) => e.constraints,
  (e) => e.equalities,
  (e) => e.hardConstraints,
];

function changeOf(group: Group, before: Evaluation, after: Evaluation): number {
  return maxNorm(subtract(copyOf(group(before)), group(after)));
}

/** Whether no output moved by more than this share of its size. */
function isUnchanged(before: Evaluation, after: Evaluation, share: number): boolean {
  return GROUPS.every((group) => changeOf(group, before, after) <= share * maxNorm(group(before)));
}
