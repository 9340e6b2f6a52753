import type { Packed } from "../../../linalg/packed";
import {
  accumulate,
  addScaled,
  copyOf,
  distance,
  dot,
  newVector,
  norm,
  scaled,
  shifted,
  type Vector,
} from "../../../linalg/vector";
import {
  atMostZero,
  boxConstraints,
  factorHessian,
  type LinearConstraint,
  QuadraticProgram,
} from "../../../numerics/quadratic-program";
import { solveInBall } from "../../../numerics/trust-region/ball-program";
import { type Move, type Newton, standStill } from "../../../numerics/trust-region/newton";
import { type Region, withRadius } from "../../../numerics/trust-region/region";
import { Terms } from "../../../numerics/trust-region/terms";
import type { LocalModel } from "../models/models";
import { type Active, normalSpace, seemsRedundant } from "./active-set";
import type { Layout } from "./merit";
import { SLOPE_ACCURACY } from "./resolution";

export interface ConstrainedMove extends Move {
  /** The change of the weighted f that the models predict. */
  growth: number;
  active: readonly Active[];
  /** By output. Absent where the constraints cannot be met in the region. */
  multipliers?: Vector;
  /** Whether the step only lowers the violation, without regard to f. */
  isRestoration?: boolean;
  /** Whether an active constraint seems to follow from the others. */
  seemsRedundant?: boolean;
}

/** The share of the radius that a step toward feasibility may take, as in Byrd and Omojokun. */
const NORMAL_SHARE = 0.8;
/** A constraint counts as met once no more than this share of its violation is left. */
const MET = 1e-3;
/** A step may miss the constraints' models by this share of its length. */
const MOST_MISS = 0.02;
/** Corrections end at this share of the squared length, far below the models' own error. */
const LEAST_MISS = 1e-3;
const MOST_CORRECTIONS = 5;
/** Programs are solved while the last one made this share of all the gain, up to so many. */
const WORTH_ANOTHER = 0.3;
const MOST_PROGRAMS = 2;
/** Where no step can be brought back onto the constraints, it is shortened up to this often. */
const MOST_SHORTENINGS = 16;
/** A program whose step is this short has found the point stationary. */
const NO_ADVANCE = 1e-9;
/** Larger multipliers come of dependent constraints, and would fill the Hessian with their errors. */
const LARGEST_MULTIPLIER = 100;
/** Across active constraints the Hessian gets this many times its size, to make it definite. */
const STIFFNESS = 30;
/** An inequality with a multiplier counts as active within this distance. */
const NEARLY_ACTIVE = 0.01;
/** A step of this share of the radius was held back by it. */
const FULL_STEP = 0.99;
/** The factors by which a step is shortened: twice by the first, and then by the second. */
const SHORTENINGS = [2, 4];
/** Beyond this length the models' error no longer grows with its square. */
const LONG_STEP = 0.1;

/**
 * The composite step of Byrd and Omojokun, on the constraints' whole quadratic models: first as
 * near to feasible as most of the region allows, then as low as f goes with no more violation. The
 * latter is a few steps of SQP on the models alone.
 */
export class Subproblem {
  /** The growth of f, as terms. */
  readonly objective: Terms;
  /** The outputs that are constraints. */
  private readonly outputs: number[] = [];
  /** The Hessian's last shift, with which the search for the next one begins. */
  private shift = 0;

  /**
   * `values` are the outputs at the centre, each inequality's with any margin added. Normals within
   * the angle `parallel` count as dependent.
   */
  constructor(
    private readonly newton: Newton,
    private readonly model: LocalModel,
    private readonly values: Vector,
    private readonly layout: Layout,
    private readonly parallel: number,
  ) {
    this.objective = new Terms(values.length);
    if (layout.squares > 0) this.objective.setSquares(values.subarray(0, layout.squares));
    else this.objective.linear[0] = 1;
    for (let i = layout.equalities; i < values.length; i++) this.outputs.push(i);
  }

  /** `guess` is a first estimate of the multipliers. */
  solve(region: Region, guess: Vector = newVector(this.values.length)): ConstrainedMove {
    const { values, layout } = this;
    const inner = withRadius(region, NORMAL_SHARE * region.radius);
    const nearest = this.nearestFeasible(inner);
    if (nearest) return this.lowerObjective(nearest, values, region, guess);
    const normal = this.leastViolation(inner);
    const relaxed = copyOf(values);
    let isMet = true;
    for (const i of this.outputs) {
      const left = values[i] + normal.change[i];
      if (i >= layout.inequalities && left <= 0) continue;
      relaxed[i] -= left;
      isMet &&= Math.abs(left) <= MET * Math.abs(values[i]) + this.parallel * norm(normal.s);
    }
    // While feasibility is out of reach, lowering f only drags the search further from it.
    if (!isMet && norm(normal.s) > FULL_STEP * inner.radius) {
      return { ...this.withGrowth(this.leastViolation(region, normal)), isRestoration: true };
    }
    const move = this.lowerObjective(normal, relaxed, region, guess);
    return isMet ? move : { ...move, multipliers: undefined };
  }

  /** The least sum of squared violations, of the constraints from output `first` on. */
  leastViolation(
    region: Region,
    from = standStill(this.model.quadratic),
    first = this.layout.equalities,
  ): Move {
    const terms = new Terms(this.values.length, this.layout.inequalities);
    terms.weight.fill(1, first);
    terms.target.set(scaled(this.values, -1));
    return this.newton.approachZero(this.model.quadratic, terms, region, from);
  }

  /** The shortest step that meets the constraints, if it is in the region and easily found. */
  private nearestFeasible(region: Region): Move | undefined {
    const centre = standStill(this.model.quadratic);
    const constraints = this.linearize(centre, this.values, region);
    const program = new QuadraticProgram(centre.s, undefined, constraints, this.parallel).solve();
    if (!program.isFeasible || !(norm(program.step) <= region.radius)) return undefined;
    const move = this.corrected(program, this.values);
    return move && norm(move.s) <= region.radius ? move : undefined;
  }

  /** From a step at which `values` plus its change meet the constraints. */
  private lowerObjective(
    from: Move,
    values: Vector,
    whole: Region,
    guess: Vector,
  ): ConstrainedMove {
    const first = this.withGrowth(from);
    let region = whole;
    let best = first;
    let multipliers = guess;
    let last: QuadraticProgram | undefined;
    for (let k = 0; k < (best === first ? MOST_SHORTENINGS : MOST_PROGRAMS); k++) {
      const trust = Math.min(1, LARGEST_MULTIPLIER / norm(multipliers));
      const program = this.programAbout(best, values, region, scaled(multipliers, trust));
      if (!program) break;
      last = program;
      multipliers = newVector(values.length);
      this.outputs.forEach((i, j) => (multipliers[i] = program.multipliers[j]));
      const advance = distance(program.step, first.s);
      const move = this.corrected(program, values);
      const found = move && this.withGrowth(move);
      if (found && found.growth <= best.growth) {
        const gain = best.growth - found.growth;
        best = found;
        // Linear constraints and a quadratic f leave nothing for a second program.
        if (!this.model.errors || gain <= WORTH_ANOTHER * (first.growth - best.growth)) break;
      } else if (best !== first || advance < NO_ADVANCE) break;
      else {
        const shorter = Math.min(advance, region.radius) / SHORTENINGS[k < 2 ? 0 : 1];
        region = withRadius(region, Math.hypot(norm(first.s), shorter));
      }
    }
    const { s, change, growth } = best;
    const active = last ? activeIn(last) : [];
    const isRedundant = seemsRedundant(this.model, active, multipliers);
    return { s, change, growth, multipliers, active, seemsRedundant: isRedundant };
  }

  private withGrowth({ s, change }: Move): ConstrainedMove {
    return { s, change, growth: this.objective.valueOf(change), active: [] };
  }

  /** The constraints' tangents at a step, in their order, and then the region's walls. */
  private linearize({ s, change }: Move, values: Vector, region: Region): LinearConstraint[] {
    const { outputs, layout } = this;
    const tangents = outputs.map((i): LinearConstraint => {
      const normal = this.model.quadratic.slopeOf(i, s);
      const value = values[i] + change[i] - dot(normal, s);
      return { normal, value, least: i < layout.inequalities ? -Infinity : 0, most: Infinity };
    });
    const edge = region.edge ? [atMostZero(region.edge, 0)] : [];
    return tangents.concat(boxConstraints(region.lower, region.upper), edge);
  }

  /** Solves the quadratic program that has f's gradient and the Lagrangian's Hessian at a step. */
  private programAbout(
    from: Move,
    values: Vector,
    region: Region,
    multipliers: Vector,
  ): QuadraticProgram | undefined {
    const { quadratic } = this.model;
    const constraints = this.linearize(from, values, region);
    const { gradient, hessian } = this.newton.expand(quadratic, this.objective, from, multipliers);
    const size = norm(hessian.data);
    if (!factorHessian(hessian, Math.max(this.shift, SLOPE_ACCURACY * size))) {
      const slopes = addScaled(gradient, 1, quadratic.gradientOf(multipliers, from.s));
      this.stiffen(hessian, STIFFNESS * size, constraints, { s: from.s, slopes, multipliers });
    }
    const image = newVector(gradient.length);
    hessian.times(from.s, image);
    accumulate(gradient, -1, image);
    const solution = solveInBall(
      { gradient, hessian, constraints, accuracy: this.parallel },
      region.radius,
      { shift: this.shift, curvature: size / Math.sqrt(gradient.length) },
    );
    this.shift = solution?.shift ?? 0;
    return solution?.program;
  }

  /**
   * The Lagrangian need only curve upward along the active constraints. Curvature added across them
   * changes no step that keeps them active. `slopes` are the Lagrangian's at the step s.
   */
  private stiffen(
    hessian: Packed,
    stiffness: number,
    constraints: readonly LinearConstraint[],
    { s, slopes, multipliers }: { s: Vector; slopes: Vector; multipliers: Vector },
  ): void {
    const held: Pick<Active, "normal">[] = [];
    constraints.forEach(({ normal, value, least }, j) => {
      if (typeof normal === "number") {
        const isHeld = least < 0 ? slopes[normal] > 0 : slopes[normal] < 0;
        if (isHeld && Math.abs(value + s[normal]) < SLOPE_ACCURACY) {
          hessian.data[normal * (hessian.width + 1)] += stiffness;
        }
        return;
      }
      const isNear = multipliers[this.outputs[j]] > 0 && value + dot(normal, s) > -NEARLY_ACTIVE;
      if (least < 0 || isNear) held.push({ normal: scaled(normal, 1 / norm(normal)) });
    });
    // On an orthonormal basis, as nearly parallel normals would leave the direction between them soft.
    normalSpace(s.length, held, this.parallel).addProjection(hessian, stiffness);
  }

  /** Second-order corrections, which bring the program's step back onto the curved constraints. */
  private corrected(program: QuadraticProgram, values: Vector): Move | undefined {
    let best: Move | undefined;
    for (let k = 0, previous = Infinity; ; k++) {
      const s = program.step;
      const change = this.model.quadratic.change(s);
      let miss = 0;
      this.outputs.forEach((i, j) => {
        const constraint = program.constraints[j];
        const curved = values[i] + change[i];
        const error = curved - program.residual(j);
        if (program.multipliers[j] !== 0 || constraint.least < 0 || curved > 0) {
          miss = Math.max(miss, Math.abs(error));
        }
        constraint.value += error;
      });
      const length = norm(s);
      if (!(miss < previous)) return best;
      if (miss <= MOST_MISS * length + Number.EPSILON) best = { s, change };
      const isClose = miss <= LEAST_MISS * length * Math.min(LONG_STEP, length) + Number.EPSILON;
      if (isClose || k === MOST_CORRECTIONS) return best;
      previous = miss;
      program.solve();
    }
  }
}

function activeIn({ active, constraints, multipliers, step }: QuadraticProgram): Active[] {
  return active.map((j) => {
    const { normal: given, least, most } = constraints[j];
    const normal = typeof given === "number" ? shifted(newVector(step.length), given, 1) : given;
    const length = norm(normal);
    const multiplier = least < 0 && most > 0 ? Infinity : Math.abs(multipliers[j]) * length;
    return { normal: scaled(normal, 1 / length), multiplier };
  });
}
