import { newScratch, Packed } from "../../linalg/packed";
import { addGram, addProduct } from "../../linalg/packed-products";
import { accumulate, dot, multiplyBy, type Vector } from "../../linalg/vector";

/** Models of several outputs at a point y: slopes·y + diagonals·y² + Σₖ coefficientsₖ·φₖ(uₖ·y). */
export interface Ridges {
  /** These three have a row for each output. */
  slopes: Packed;
  diagonals: Packed;
  coefficients: Packed;
  /** The unit vectors uₖ. */
  directions: Packed;
  /** A Hessian that the first output has besides. */
  dense?: Packed;
}

/** Where the models are expanded. Over a step s, φₖ changes by rates[k]·t + stretches[k]·t², for t = uₖ·s. */
export interface Expansion {
  centre: Vector;
  rates: Vector;
  stretches: Vector;
}

/** The second-order expansion of such models about a centre, with its derivatives left implicit. */
export class VectorQuadratic {
  readonly n: number;
  private readonly count: number;
  /** Each φₖ's derivative at the step `alongAt`. Nobody changes a step once it is made. */
  private readonly along: Vector;
  private alongAt: Vector | undefined;
  /** False where all of them are 0, as at the origin of the fit. */
  private isTilted = false;
  private readonly terms: Vector;
  private readonly outputs: Vector;
  private readonly row: Vector;

  /** Each output is multiplied by its factor. */
  constructor(
    private readonly ridges: Ridges,
    private readonly expansion: Expansion,
    readonly factors: Vector,
  ) {
    this.n = ridges.slopes.width;
    this.count = expansion.rates.length;
    this.along = newScratch(this.count);
    this.terms = newScratch(this.count);
    this.outputs = newScratch(factors.length);
    this.row = newScratch(this.n);
  }

  /** Linear models, of which the first has this Hessian. */
  static linear(slopes: Packed, dense: Packed, factors: Vector): VectorQuadratic {
    const { height, width } = slopes;
    const [coefficients, directions] = [new Packed(height, 0), new Packed(0, width)];
    return new VectorQuadratic(
      { slopes, diagonals: new Packed(height, width), coefficients, directions, dense },
      { centre: newScratch(width), rates: newScratch(0), stretches: newScratch(0) },
      factors,
    );
  }

  /** The outputs' changes over a step. */
  change(s: Vector): Vector {
    const { terms, factors, outputs, row, count } = this;
    const { slopes, diagonals, coefficients, directions, dense } = this.ridges;
    const { centre, rates, stretches } = this.expansion;
    const change = newScratch(factors.length);
    directions.times(s, terms, count);
    for (let k = 0; k < count; k++) terms[k] *= rates[k] + stretches[k] * terms[k];
    coefficients.times(terms, change, coefficients.height, count);
    slopes.times(s, outputs);
    accumulate(change, 1, outputs);
    for (let j = 0; j < s.length; j++) row[j] = s[j] * (2 * centre[j] + s[j]);
    diagonals.times(row, outputs);
    if (dense) change[0] += dense.halfForm(s);
    for (let i = 0; i < change.length; i++) change[i] = factors[i] * (change[i] + outputs[i]);
    return change;
  }

  /** From s to s + t·direction, the outputs change by t·first + t²·second. */
  alongLine(s: Vector, direction: Vector, first: Vector, second: Vector): void {
    const { terms, factors, outputs, row, count } = this;
    const { slopes, diagonals, coefficients, directions, dense } = this.ridges;
    const { centre, stretches } = this.expansion;
    const along = this.ratesAt(s);
    const moves = newScratch(count);
    directions.times(direction, moves, count);
    for (let k = 0; k < count; k++) terms[k] = along[k] * moves[k];
    coefficients.times(terms, first, coefficients.height, count);
    slopes.times(direction, outputs);
    accumulate(first, 1, outputs);
    for (let j = 0; j < s.length; j++) row[j] = 2 * direction[j] * (centre[j] + s[j]);
    diagonals.times(row, outputs);
    accumulate(first, 1, outputs);
    for (let k = 0; k < count; k++) terms[k] = stretches[k] * moves[k] * moves[k];
    coefficients.times(terms, second, coefficients.height, count);
    for (let j = 0; j < s.length; j++) row[j] = direction[j] * direction[j];
    diagonals.times(row, outputs);
    accumulate(second, 1, outputs);
    if (dense) {
      dense.times(direction, row);
      first[0] += dot(row, s);
      second[0] += dot(row, direction) / 2;
    }
    for (let i = 0; i < factors.length; i++) {
      first[i] *= factors[i];
      second[i] *= factors[i];
    }
  }

  /** The gradient of a weighted sum of the outputs, at s. */
  gradientOf(weights: Vector, s: Vector = newScratch(this.n)): Vector {
    const { slopes, diagonals, directions, dense } = this.ridges;
    const gradient = newScratch(this.n);
    const along = this.ratesAt(s);
    const terms = this.combine(weights);
    for (let k = 0; k < terms.length; k++) terms[k] *= along[k];
    diagonals.addRows(this.outputs, gradient);
    for (let j = 0; j < s.length; j++) gradient[j] *= 2 * (this.expansion.centre[j] + s[j]);
    slopes.addRows(this.outputs, gradient);
    directions.addRows(terms, gradient, this.count);
    dense?.times(s, this.row);
    if (dense) accumulate(gradient, this.outputs[0], this.row);
    return gradient;
  }

  /** The gradient of constraint or residual i, at s. */
  slopeOf(i: number, s: Vector): Vector {
    const { terms, count, n } = this;
    const slope = newScratch(n);
    const { slopes, diagonals, coefficients, directions } = this.ridges;
    const { centre } = this.expansion;
    const { data, width } = coefficients;
    const along = this.ratesAt(s);
    for (let j = 0; j < n; j++) {
      slope[j] = slopes.data[i * n + j] + 2 * diagonals.data[i * n + j] * (centre[j] + s[j]);
    }
    for (let k = 0; k < count; k++) terms[k] = along[k] * data[i * width + k];
    if (this.isTilted) directions.addRows(terms, slope, count);
    multiplyBy(slope, this.factors[i]);
    return slope;
  }

  /** Writes the gradients at s of the first outputs, so many, to the rows of `out`. */
  writeSlopes(rows: number, s: Vector, out: Packed): void {
    const { count, n, row, factors } = this;
    const { slopes, diagonals, coefficients, directions } = this.ridges;
    const { data } = out;
    const along = this.ratesAt(s);
    data.fill(0, 0, rows * n);
    if (this.isTilted) {
      addProduct(out, coefficients, directions, { rows, columns: n, inner: count }, along);
    }
    for (let j = 0; j < n; j++) row[j] = 2 * (this.expansion.centre[j] + s[j]);
    const [linear, diagonal] = [slopes.data, diagonals.data];
    for (let i = 0, at = 0; i < rows; i++) {
      const factor = factors[i];
      for (let j = 0; j < n; j++, at++) {
        data[at] = factor * (data[at] + linear[at] + diagonal[at] * row[j]);
      }
    }
  }

  /** Adds the Hessian of a weighted sum of the outputs to a matrix. */
  addHessian(weights: Vector, to: Packed): void {
    const { diagonals, directions, dense } = this.ridges;
    const terms = this.combine(weights);
    for (let k = 0; k < terms.length; k++) terms[k] *= 2 * this.expansion.stretches[k];
    if (this.count > 0) addGram(to, directions, terms, this.count);
    if (dense) accumulate(to.data, this.outputs[0], dense.data);
    diagonals.addRows(this.outputs, this.row.fill(0));
    for (let j = 0; j < this.n; j++) to.data[j * (this.n + 1)] += 2 * this.row[j];
  }

  /** The diagonal of that Hessian, without any dense part. */
  curvatures(weights: Vector): Vector {
    const { n } = this;
    const { data } = this.ridges.directions;
    const terms = this.combine(weights);
    const diagonal = newScratch(n);
    this.ridges.diagonals.addRows(this.outputs, diagonal);
    for (let k = 0; k < terms.length; k++) {
      const size = this.expansion.stretches[k] * terms[k];
      for (let j = 0; j < n; j++) diagonal[j] += size * data[k * n + j] * data[k * n + j];
    }
    multiplyBy(diagonal, 2);
    return diagonal;
  }

  /**
   * The squared slopes, summed for each output and for each variable. They are those at the models'
   * origin, which cost least and do for judging sizes.
   */
  slopeSquares(): { byOutput: Vector; byVariable: Vector } {
    const { factors, n } = this;
    const { data } = this.ridges.slopes;
    const [byOutput, byVariable] = [newScratch(factors.length), newScratch(n)];
    for (let i = 0; i < factors.length; i++) {
      for (let j = 0; j < n; j++) {
        const slope = factors[i] * data[i * n + j];
        byOutput[i] += slope * slope;
        byVariable[j] += slope * slope;
      }
    }
    return { byOutput, byVariable };
  }

  private ratesAt(s: Vector): Vector {
    const { along, count } = this;
    if (s === this.alongAt) return along;
    const { rates, stretches } = this.expansion;
    this.alongAt = s;
    this.ridges.directions.times(s, along, count);
    this.isTilted = false;
    for (let k = 0; k < count; k++) {
      along[k] = rates[k] + 2 * stretches[k] * along[k];
      if (along[k] !== 0) this.isTilted = true;
    }
    return along;
  }

  /** Each φₖ's coefficient in a weighted sum of the outputs. Leaves the rows' weights in `outputs`. */
  private combine(weights: Vector): Vector {
    const { outputs, factors, terms } = this;
    for (let i = 0; i < outputs.length; i++) outputs[i] = weights[i] * factors[i];
    this.ridges.coefficients.addRows(outputs, terms.fill(0), outputs.length, this.count);
    return terms;
  }
}
