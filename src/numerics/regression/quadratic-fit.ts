import { newScratch, Packed } from "../../linalg/packed";
import {
  addProduct,
  addRowProducts,
  solveLowerRows,
  solveUpperRows,
} from "../../linalg/packed-products";
import { addRankOne } from "../../linalg/packed-updates";
import { dot, multiplyBy, scaled, type Vector } from "../../linalg/vector";
import { SlopeErrors } from "./slope-errors";
import { VectorQuadratic } from "./vector-quadratic";

/**
 * Most functions couple each variable to few others. So the Hessian's diagonal is expected to hold
 * this many times as much of its squared norm as all the rest.
 */
const DIAGONAL_WEIGHT = 3;

/** A difference of two sums keeps enough digits while it is this share of them. */
const LEAST_DIFFERENCE = 1e-6;
/** The share of the cubic terms' variance that the fit's own cubic terms cannot take up. */
const UNEXPLAINED_CUBIC = 0.01;
/** This share of a point's variance keeps the factor sound where points nearly coincide. */
const JITTER = 1e-10;

/** Points, a row each, as seen from the origin of a fit. */
export interface Observations {
  offsets: Packed;
  /** How much each output differs there. */
  changes: Packed;
  /** A further error allowed at each, for a unit curvature. */
  slacks: Vector;
}

/**
 * Fits quadratics to any number of points around an origin. Of the models that match the data it
 * takes the one of least Hessian in a weighted Frobenius norm, but lets each point be missed by what
 * higher terms could explain. So near points are interpolated, far ones only advise, and the system
 * stays regular however the points lie.
 *
 * This is generalized least squares for the slopes, with the curvature as a correlated error. Each
 * point's equation is divided by its squared distance, which makes that error's variance about 1.
 * A fit to p points costs O(p³), and each further point O(p²).
 */
export class QuadraticFit {
  readonly errors: SlopeErrors;
  private count = 0;
  private readonly lengths: Vector;
  private readonly directions: Packed;
  /** The variance that terms past the second degree add at each point. */
  private readonly higher: Vector;
  /** The Cholesky factor of the errors' covariance. */
  private readonly lower: Packed;
  /** A row for each output. */
  private readonly slopes: Packed;
  private readonly coefficients: Packed;
  private readonly diagonals: Packed;
  /** The directions, with each entry squared. */
  private readonly squares: Packed;
  private readonly diagonalWeight: number;
  /** The sum of the squared whitened errors. */
  private misfit = 0;
  private readonly column: Vector;

  /**
   * `room` is how many points may follow. `cubicWeight` is 1/L², where L is the distance at which
   * cubic terms rival quadratic ones.
   */
  constructor(
    { offsets, changes, slacks }: Observations,
    room: number,
    private readonly cubicWeight: number,
  ) {
    const [count, n, outputs] = [offsets.height, offsets.width, changes.width];
    const most = count + room;
    this.lengths = newScratch(most);
    this.higher = newScratch(most);
    this.column = newScratch(most);
    this.directions = new Packed(most, n);
    this.lower = new Packed(most, most);
    this.slopes = new Packed(outputs, n);
    this.coefficients = new Packed(outputs, most);
    this.diagonals = new Packed(outputs, n);
    this.squares = new Packed(most, n);
    this.diagonalWeight = DIAGONAL_WEIGHT * n;
    const offset = newScratch(n);
    for (let k = 0; k < count; k++) this.store(k, offsets.getRow(k, offset));
    this.factorCovariances(slacks);
    const basis = new Packed(n, most);
    for (let k = 0; k < count; k++) {
      const weight = 1 / (this.lengths[k] * this.lengths[k]);
      setColumn(basis, k, offsets, weight);
      setColumn(this.coefficients, k, changes, weight);
    }
    solveLowerRows(this.lower, basis, count);
    this.errors = new SlopeErrors(basis, count);
    this.regress();
  }

  private factorCovariances(slacks: Vector): void {
    const { directions, squares, lower, column } = this;
    const count = slacks.length;
    const shared = new Packed(count, count);
    const extent = { rows: count, columns: count, inner: directions.width, isLower: true };
    // Each row of the factor holds its point's cosines until its turn comes.
    addRowProducts(lower, directions, directions, extent);
    addRowProducts(shared, squares, squares, extent);
    for (let i = 0; i < count; i++) {
      for (let k = 0; k <= i; k++) {
        column[k] = this.covariance(
          i,
          k,
          lower.data[i * lower.width + k],
          shared.data[i * count + k],
        );
      }
      this.extendFactor(column[i], slacks[i], 1);
    }
  }

  /** Turns the outputs' changes, which `coefficients` holds at first, into their models. */
  private regress(): void {
    const { count, lower, coefficients, slopes, diagonals } = this;
    const { basis, root } = this.errors;
    const { height: rows, width: n } = slopes;
    const projections = new Packed(rows, n);
    solveLowerRows(lower, coefficients, count);
    addRowProducts(projections, coefficients, basis, { rows, columns: n, inner: count });
    addRowProducts(slopes, projections, root, { rows, columns: n, inner: n });
    multiplyBy(projections.data, -1);
    addProduct(coefficients, projections, basis, { rows, columns: count, inner: n });
    this.misfit = dot(coefficients.data, coefficients.data);
    solveUpperRows(lower, coefficients, count);
    addProduct(diagonals, coefficients, this.squares, { rows, columns: n, inner: count });
    multiplyBy(diagonals.data, this.diagonalWeight);
  }

  /** How many more points it can take. */
  get room(): number {
    return this.errors.complete ? this.lengths.length - this.count : 0;
  }

  /** The size of the curvature that the data show; 0 where they are too few to show any. */
  get curvature(): number {
    const spare = this.count - this.slopes.width;
    return spare > 0 ? Math.sqrt(this.misfit / spare) : 0;
  }

  /**
   * Takes one more point, as a Kalman filter does. What higher terms may add there is judged by
   * its `distance` from where the models are now wanted.
   */
  add({ offsets, changes, slacks }: Observations, distance: number): void {
    const [offset, change] = [offsets.data, changes.data];
    const { count: index, errors, slopes, coefficients, column, lower } = this;
    const square = dot(offset, offset);
    const [surprise, predicted] = [newScratch(slopes.height), newScratch(slopes.height)];
    const own = this.place(offset);
    slopes.times(offset, surprise);
    coefficients.times(column, predicted, coefficients.height, index);
    const deviation = this.extendFactor(own, slacks[0], (distance * distance) / square);
    for (let i = 0; i < surprise.length; i++) {
      surprise[i] = ((change[i] - surprise[i]) / square - predicted[i]) / deviation;
    }
    const v = newScratch(slopes.width);
    errors.basis.times(column, v, v.length, index);
    multiplyBy(v, -1 / deviation);
    errors.root.addRows(scaled(offset, 1 / (square * deviation)), v);
    const variance = 1 + dot(v, v);
    const { gain, overlap } = errors.append(v, index);
    this.misfit += dot(surprise, surprise) / variance;
    multiplyBy(surprise, 1 / variance);
    addRankOne(slopes, surprise, gain);
    multiplyBy(overlap, -1);
    overlap[index] = 1;
    lower.solveUpper(overlap, index + 1);
    addRankOne(coefficients, surprise, overlap, index + 1);
    addRankOne(this.diagonals, surprise, this.diagonalFor(overlap));
  }

  /** The further diagonal terms that go with these coefficients of the points. */
  private diagonalFor(coefficients: Vector): Vector {
    const diagonal = newScratch(this.squares.width);
    this.squares.addRows(coefficients, diagonal, this.count);
    multiplyBy(diagonal, this.diagonalWeight);
    return diagonal;
  }

  /** The models about a point, with the cubic terms' share in it, and each output times a factor. */
  about(centre: Vector, factors: Vector): VectorQuadratic {
    const { count, directions, lengths, cubicWeight, slopes, coefficients } = this;
    const [rates, stretches] = [newScratch(count), newScratch(count)];
    directions.times(centre, rates, count);
    for (let k = 0; k < count; k++) {
      stretches[k] = 1 + 3 * cubicWeight * lengths[k] * rates[k];
      rates[k] *= 1 + stretches[k];
    }
    const ridges = { slopes, diagonals: this.diagonals, coefficients, directions };
    return new VectorQuadratic(ridges, { centre, rates, stretches }, factors);
  }

  /**
   * Leaves out each point in turn. Its `worth` is how much the slopes' variance would grow, and
   * `surprise` is MacKay's factor toward the cubic weight of greatest marginal likelihood.
   */
  review(): { worth: number[]; surprise: number } {
    const { count, lower, higher, coefficients, column } = this;
    const { basis, root } = this.errors;
    const { width } = lower;
    const n = basis.height;
    const whitened = new Packed(count, count);
    const [projections, shifts] = [new Packed(count, n), new Packed(count, n)];
    for (let k = 0; k < count; k++) whitened.data[k * (count + 1)] = 1;
    solveLowerRows(lower, whitened, count, true);
    addRowProducts(projections, whitened, basis, { rows: count, columns: n, inner: count });
    addRowProducts(shifts, projections, root, { rows: count, columns: n, inner: n });
    const worth: number[] = [];
    let [seen, expected] = [0, 0];
    for (let k = 0; k < count; k++) {
      const whole = whitened.squaredRow(k);
      let precision = whole - projections.squaredRow(k);
      if (!(precision > LEAST_DIFFERENCE * whole)) {
        whitened.getRow(k, column.fill(0));
        basis.addRows(scaled(projections.getRow(k, newScratch(n)), -1), column, n, count);
        precision = dot(column, column);
      }
      worth.push(shifts.squaredRow(k) / precision);
      expected += higher[k] * precision;
      for (let j = k; j < coefficients.data.length; j += width)
        seen += higher[k] * (coefficients.data[j] * coefficients.data[j]);
    }
    return { worth, surprise: seen / (this.curvature * this.curvature * expected) || 1 };
  }

  /** Stores the next point. Leaves its covariances with the others in `column`, and gives its own. */
  private place(offset: Vector): number {
    const { count, directions, squares, column } = this;
    const [row, shared] = [newScratch(offset.length), newScratch(count + 1)];
    this.store(count, offset);
    directions.times(directions.getRow(count, row), column, count + 1);
    squares.times(squares.getRow(count, row), shared, count + 1);
    for (let k = 0; k <= count; k++) column[k] = this.covariance(count, k, column[k], shared[k]);
    return column[count];
  }

  private store(k: number, offset: Vector): void {
    const { directions, squares } = this;
    const n = offset.length;
    const reciprocal = 1 / (this.lengths[k] = Math.sqrt(dot(offset, offset)));
    for (let j = 0; j < n; j++) {
      const entry = (directions.data[k * n + j] = reciprocal * offset[j]);
      squares.data[k * n + j] = entry * entry;
    }
  }

  /** Of points i and k, given the product of their `directions` and that of their `squares`. */
  private covariance(i: number, k: number, cosine: number, shared: number): number {
    const cubic = this.cubicWeight * this.lengths[i] * this.lengths[k] * cosine;
    return cosine * cosine * (1 + cubic) + this.diagonalWeight * shared;
  }

  /**
   * Turns `column` into the factor's next row, and gives its last entry. Higher terms count as at
   * the share `nearness` of the point's squared distance.
   */
  private extendFactor(own: number, slack: number, nearness: number): number {
    const { lower, column } = this;
    const index = this.count++;
    const square = this.lengths[index] * this.lengths[index];
    const cubic = this.cubicWeight * square * nearness;
    this.higher[index] = nearness * nearness * cubic * (UNEXPLAINED_CUBIC + cubic);
    lower.solveLower(column, index);
    let rest = own;
    for (let k = 0; k < index; k++) rest -= column[k] * column[k];
    const further = JITTER * own + this.higher[index] + (slack / square) * (slack / square);
    column[index] = Math.sqrt(Math.max(rest, 0) + further);
    for (let k = 0; k <= index; k++) lower.data[index * lower.width + k] = column[k];
    return column[index];
  }
}

/** Column k becomes a multiple of row k of `rows`. */
function setColumn({ data, width }: Packed, k: number, rows: Packed, factor: number): void {
  for (let i = 0; i < rows.width; i++) data[i * width + k] = factor * rows.data[k * rows.width + i];
}
