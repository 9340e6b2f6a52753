import { Packed } from "../../../linalg/packed";
import { addGram } from "../../../linalg/packed-products";
import { factorInto } from "../../../linalg/packed-updates";
import { dot, newVector, norm, scaled, type Vector } from "../../../linalg/vector";
import type { Frame } from "../../../numerics/regression/frame";

/** A failure or two are met by shorter steps alone. */
const FEWEST = 3;
/** Failures more radii away than this are not in the way. */
const REACH = 5;
/** How many points are remembered, in multiples of n + 1. */
const MEMORY = 10;
/** Newton's method finds the plane in a few steps, or cycles. The ridge keeps it short. */
const MOST_STEPS = 15;
const RIDGE = 1e-8;

/** The latest points, by whether the function failed there, which show where its domain ends. */
export class Failures {
  private readonly recent: { x: Vector; failed: boolean }[] = [];
  private count = 0;

  note(x: Vector, failed: boolean): void {
    const { recent } = this;
    recent.push({ x, failed });
    if (failed) this.count++;
    if (recent.length > MEMORY * (x.length + 1) && recent.shift()?.failed) this.count--;
  }

  /** The unit normal, toward the failures, of the plane that best parts them from the rest. */
  edge(frame: Frame, radius: number): Vector | undefined {
    if (this.count < FEWEST) return undefined;
    const near = (x: Vector): boolean => norm(frame.offsetOf(x)) < REACH * radius;
    if (!this.recent.some(({ x, failed }) => failed && near(x))) return undefined;
    const n = frame.centre.length;
    const rows = [...this.recent, { x: frame.centre, failed: false }].map(({ x, failed }) => {
      const row = frame.offsetOf(x, newVector(n + 1));
      row[n] = -radius;
      return scaled(row, (failed ? 1 : -1) / norm(row));
    });
    // Where the edge is curved or has corners, a plane parts only the latest points.
    for (let kept = rows.length; kept > n + 1; kept >>= 1) {
      const latest = rows.slice(-kept);
      if (!latest.some((row) => row[n] < 0)) break;
      const normal = separate(latest)?.subarray(0, n);
      if (normal) return scaled(normal, 1 / norm(normal));
    }
    return undefined;
  }
}

/** A short w with row·w > 0 for each row, by Newton's method on the squared hinge loss. */
function separate(rows: readonly Vector[]): Vector | undefined {
  const size = rows[0].length;
  const [products, factor] = [new Packed(size, size), new Packed(size, size)];
  const ones = newVector(rows.length).fill(1);
  let short = rows;
  let found: Vector | undefined;
  for (let round = 0; round < MOST_STEPS && short.length > 0; round++) {
    products.data.fill(0);
    const packed = Packed.of(short);
    addGram(products, packed, ones);
    if (!factorInto(factor, products, size, RIDGE)) break;
    const w = newVector(size);
    packed.addRows(ones, w);
    factor.solveLower(w, size);
    factor.solveUpper(w, size);
    if (rows.every((row) => dot(row, w) > 0)) found = w;
    const next = rows.filter((row) => dot(row, w) < 1);
    if (next.length === short.length && next.every((row, k) => row === short[k])) break;
    short = next;
  }
  return found;
}
