import type { Search } from "../../../core/search";
import type { SolverContext } from "../../../core/solver";
import { Random } from "../../../linalg/random";
import { distance, dot, subtract, type Vector } from "../../../linalg/vector";
import { type Basis, conjugateBasis, elongationOf } from "../../../numerics/basis";
import { type Coupling, SecondDifferences } from "../../../numerics/curvature";
import type { Iterate } from "../../../numerics/derivatives";
import { probeAxes } from "../../../numerics/differences";
import { Descent, record } from "./descent";
import { GradientSource } from "./gradient-source";

/** The relative increment of second differences, which balances truncation against rounding. */
const INCREMENT = 1e-4;
/** Over a step, f is as good as quadratic if its values and slopes agree on the curvature so well. */
const QUADRATIC = 0.1;
/** Steps are slow where two gain more than this share of what the two before them did. */
const SLOW = 0.5;
/** A Hessian has paid if its step gains this many times what the last step did. */
const PAID = 3;
/** After one that has not, the next must wait this many times as long. */
const BACK_OFF = 4;
/** Once a gain is this share of the one before, the next is taken to shrink at least as much. */
const SUPERLINEAR = 0.02;

/** In a valley this many times longer than wide, differences along the variables miss its slope. */
const NARROW = 100;

export interface Handover {
  /** The variables' sizes. */
  sizes: Vector;
  /** What is known of the curvature. */
  basis: Basis;
  /** Whether a decrease of this size, made or promised by one step, is not worth having. */
  isNegligible: (decrease: number) => boolean;
  /** Asked after each step. */
  isOver: () => boolean;
}

/**
 * BFGS on differences, with a Newton step on a measured Hessian where BFGS is slow on a function
 * that is nearly quadratic. In a curved valley BFGS's own matrix is the better one, and stays.
 * Where its end is in doubt, it gives the curvature that it has learned.
 */
export function* differenceNewton(
  { task, first, archive, random }: SolverContext<unknown>,
  { sizes, basis, isNegligible, isOver }: Handover,
): Search<Basis | undefined> {
  const source = new GradientSource(task, false, sizes);
  const g = yield* source.at(task.start, first);
  if (!g) return basis;
  const descent = new Descent(task, source, 0, { x: task.start, evaluation: first, g }, basis);
  const meter = new HessianMeter(descent, random);
  let steps: Step[] = [];
  let measuredAt = archive.count;
  let patience = 1;
  while (!isOver()) {
    const { here } = descent;
    const line = descent.line();
    const gain = steps.at(-1)?.gain ?? Infinity;
    if (isNegligible(Math.max(gain, -line.slope))) break;
    if (archive.count - measuredAt > patience * meter.cost && isSlowOnQuadratic(steps)) {
      const measured = yield* meter.measure();
      if (!measured) patience *= BACK_OFF;
      if (measured) {
        const hasPaid = yield* descent.tryBasis(measured, PAID * gain);
        if (!hasPaid) patience *= BACK_OFF;
        yield record(descent, "Newton", distance(descent.here.x, here.x));
        measuredAt = archive.count;
        steps = [];
        continue;
      }
    }
    const isLast = (next: number): boolean =>
      steps.length > 0 && next < SUPERLINEAR * gain && isNegligible(SUPERLINEAR * next);
    if (yield* descent.advance(line, isLast)) {
      if (descent.here === here) break;
      steps.push(stepBetween(here, descent.here));
      yield record(descent, "quasi-Newton", distance(descent.here.x, here.x));
    } else if (source.kind === "central" || (steps.length > 0 && isNegligible(-line.slope))) break;
    else {
      source.kind = "central";
      yield* descent.moveTo(here.x, here.evaluation);
    }
  }
  return ifInDoubt(descent);
}

/** Differences were at their limit where forward ones failed, or where the valley is narrow. */
function ifInDoubt(descent: Descent): Basis | undefined {
  const basis = descent.basis();
  const isInDoubt = descent.source.kind === "central" || (basis && elongationOf(basis) > NARROW);
  return isInDoubt ? basis : undefined;
}

interface Step {
  gain: number;
  isQuadratic: boolean;
}

function stepBetween(from: Iterate, to: Iterate): Step {
  const move = subtract(to.x, from.x);
  const gain = from.evaluation.f - to.evaluation.f;
  const [before, after] = [dot(from.g, move), dot(to.g, move)];
  const cubic = 2 * gain + before + after;
  return { gain, isQuadratic: Math.abs(cubic) < QUADRATIC * (after - before) };
}

function isSlowOnQuadratic(steps: readonly Step[]): boolean {
  const last = steps.slice(-4);
  if (last.length < 4 || !last.every(({ isQuadratic }) => isQuadratic)) return false;
  return last[2].gain + last[3].gain > SLOW * (last[0].gain + last[1].gain);
}

/** Measures Hessians at a descent's iterate, and remembers which variables are coupled. */
class HessianMeter {
  private readonly variables: number[];
  private isDense = false;
  private couplings: Coupling[] | undefined;

  constructor(
    private readonly descent: Descent,
    private readonly random: Random,
  ) {
    this.variables = [...descent.here.x.keys()];
  }

  /** The evaluations of the next measurement, as far as is known. */
  get cost(): number {
    if (this.isDense) return Infinity;
    return 2 * this.variables.length + this.freeCouplings().length;
  }

  /** Undefined where probes fail, or where it has only now found how much a Hessian costs. */
  *measure(): Search<Basis | undefined> {
    const { descent, variables } = this;
    const sizes = descent.here.x.map((_, i) => descent.size(i));
    // Uneven increments keep the mixed derivatives of a set of variables from cancelling.
    const step = (i: number): number => INCREMENT * sizes[i] * (1 + ((i * Math.SQRT2) % 1));
    const probes = yield* probeAxes(descent.task, descent.here.x, variables, {
      central: true,
      step,
    });
    if (probes.some((pair) => pair.length < 2)) return undefined;
    const differences = new SecondDifferences(descent.here, probes);
    this.couplings ??= yield* differences.couplings(this.random);
    this.isDense = !this.couplings;
    if (this.isDense) return undefined;
    return conjugateBasis(yield* differences.hessian(this.freeCouplings()), sizes);
  }

  /** Those between variables that no bound holds. */
  private freeCouplings(): Coupling[] {
    const slopes = this.descent.projected();
    const isFree = (i: number): boolean => slopes[i] === this.descent.here.g[i];
    return this.couplings?.filter((pair) => pair.every(isFree)) ?? [];
  }
}
