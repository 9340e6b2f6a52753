import { expect, test } from "vitest";
import { runSolver } from "../../../bench/trace";
import { times, transposeTimes } from "../../../src/linalg/matrix";
import { Random } from "../../../src/linalg/random";
import { distance, dot, subtract } from "../../../src/linalg/vector";
import { flatQuadratic } from "../../../src/numerics/interpolation/expansion";
import { Interpolation } from "../../../src/numerics/interpolation/interpolation";
import { Warp } from "../../../src/numerics/interpolation/warp";
import { trustRegion } from "../../../src/solvers/methods/models/trust-region";

test.each([1, 3, 9])("updating the factor equals fitting afresh, n = %i", (n) => {
  const random = new Random(n);
  const size = 2 * n + 1;
  const fn = (z) => Float64Array.of(Math.sin(z[0]) + dot(z, z));
  const updated = new Interpolation(n, size + 1, 1, 0);
  const points = [];
  for (let k = 0; k < 5 * size; k++) {
    points.push(random.normalVector(n));
    expect(updated.add(points.at(-1), fn(points.at(-1)))).toBe(true);
    if (points.length <= size) continue;
    const leaving = random.integer(points.length);
    updated.remove(leaving);
    points.splice(leaving, 1);
  }
  const fresh = new Interpolation(n, size + 1, 1, 0);
  for (const z of points) fresh.add(z, fn(z));
  const at = random.normalVector(n);
  expect(distance(updated.expand(0, at).gradient, fresh.expand(0, at).gradient)).toBeLessThan(1e-4);
  expect(updated.redundancy(0) / fresh.redundancy(0)).toBeCloseTo(1, 3);
  updated.add(points[0], fn(points[0]));
  expect(updated.predictions[0]).toBeCloseTo(fn(points[0])[0], 5);
});

test("a model keeps its slope and curvature from one warp to another", () => {
  const f = (x) => 3 + 2 * x + x * x;
  const taylor = (warp) => {
    const [a, b, c] = [-1e-4, 0, 1e-4].map((x) => warp.apply(f(x)));
    return [(c - a) / 2e-4, (a - 2 * b + c) / 1e-8];
  };
  for (const old of [new Warp(5, 5), new Warp(5, 0.7), new Warp(5, Infinity)]) {
    const model = flatQuadratic(1);
    [model.gradient[0], model.hessian.data[0]] = taylor(old);
    const warp = new Warp(3, 3);
    warp.adopt(model, old);
    const expected = taylor(warp).map((value) => expect.closeTo(value, 4));
    expect([model.gradient[0], model.hessian.data[0]]).toEqual(expected);
  }
});

test.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12])(
  "meets the optimality conditions of a random bounded quadratic (seed %i)",
  async (seed) => {
    const random = new Random(seed);
    const n = 1 + seed;
    const rows = Array.from({ length: n + 1 }, () => random.normalVector(n));
    const centre = random.normalVector(n).map((value) => 2 * value);
    const residuals = (x) => times(rows, subtract(Float64Array.from(x), centre));
    const start = Array.from({ length: n }, () => random.integer(3) - 1);
    const fn = (x) => dot(residuals(x), residuals(x));
    const { x, status } = await runSolver(trustRegion, fn, { start, bounds: [-1, 1] });
    expect(status).toBe("converged");
    transposeTimes(rows, residuals(x)).forEach((slope, i) => {
      expect(Math.abs(x[i]) === 1 ? slope * x[i] : Math.abs(slope)).toBeLessThan(1e-5);
    });
  },
);
