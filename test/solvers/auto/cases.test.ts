import { describe, expect, test } from "vitest";
import { CHANGES } from "../../../bench/invariance/changes";
import { problemsOf } from "../../../bench/more-wild/problems";
import { runSolver, trace } from "../../../bench/trace";
import { Random } from "../../../src/linalg/random";
import { auto } from "../../../src/solvers/auto/auto";
import { nelderMead } from "../../../src/solvers/papers/simplex/nelder-mead";

const sum = (x, term) => [...x].reduce((total, value, i) => total + term(value, i), 0);
const list = (n, at) => Array.from({ length: n }, (_, i) => at(i));
const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));
const solve = (fn, start, settings = {}) => runSolver(auto, fn, { start }, settings);
const well = (q) => (q * q - 9) ** 2 - 0.1 * q;

describe("a peak far from the origin", () => {
  const gauss = (u) => Math.exp(-0.5 * u * u);
  const lorentz = (u) => 1 / (1 + u * u);
  test.each([
    ["Julian days", gauss, 2459000.62, 0.05],
    ["Unix seconds", lorentz, 1.7e9 + 3000, 200],
    ["metres of wavelength", gauss, 6.563e-7, 2e-10],
  ])("is found on an axis of %s", async (_, shape, centre, width) => {
    const times = list(100, (i) => centre + (i - 53) * 0.12 * width);
    const misfit = ([at, spread, depth]) =>
      sum(times, (t) => (depth * shape((t - at) / spread) - 10 * shape((t - centre) / width)) ** 2);
    const { status, message, x } = await solve(misfit, [centre - 0.6 * width, 1.4 * width, 8], {
      budget: 150,
    });
    expect([status, (x[0] - centre) / width, x[1] / width, x[2]]).toEqual([
      "converged",
      ...near([0, 1, 10], 4),
    ]);
    expect(message).not.toContain("nois");
  });
});

describe("a minimum far beyond the start's scale", () => {
  const baseline = ([level]) => sum([8e15, 9e15, 1e16], (y) => ((y - level) / 1e15) ** 2);

  test("is found where f seems flat", async () => {
    const { status, x, f } = await solve(baseline, [1]);
    expect([status, x[0] / 1e15, f]).toEqual(["converged", ...near([9, 2], 5)]);
  });

  test("is found in one variable among others", async () => {
    const { status, x } = await solve(([a, b]) => 1 + (a / 6e23 - 1) ** 2 + (b - 2) ** 2, [1, 1]);
    expect([status, x[0] / 1e23, x[1]]).toEqual(["converged", ...near([6, 2], 4)]);
  });

  test.each([auto, nelderMead])("is not called unbounded (solver %#)", async (solver) => {
    const { status, x } = await runSolver(solver, ([a]) => Math.log(a / 3e20) ** 2, { start: [1] });
    expect([status, x[0] / 1e20]).toEqual(["converged", expect.closeTo(3, 3)]);
  });
});

describe("smooth problems end within three times the best peer's calls, plus 50", () => {
  test("a flat minimum of 0", async () => {
    const flat = ([x, y]) => x ** 4 + ((5 * x) / (x + 0.2) + 3 * y * y) ** 2;
    const result = await solve(flat, [2, 1], { budget: 3 * 26 + 50 });
    expect(result).toMatchObject({ status: "converged", f: expect.closeTo(0, 9) });
  });

  test("springs that stiffen", async () => {
    const spring = (d) => 0.5 * d * d + 10 * d ** 4;
    const energy = (u) => sum(u, (at, i) => spring(at - (u[i - 1] ?? 0))) - 0.02 * u[11];
    const result = await solve(energy, Array(12).fill(0), { budget: 3 * 170 + 50 });
    expect(result).toMatchObject({ status: "converged", f: expect.closeTo(-0.0023813865, 9) });
  });

  test("wells over a sliding window", async () => {
    const wells = (x) => sum(x, (_, i) => well(sum(x.slice(i, i + 24), (value) => value)));
    const start = list(32, (i) => 1e-5 * (i + 1));
    const result = await solve(wells, start, { budget: 3 * 1295 + 50 });
    expect(result).toMatchObject({ status: "converged", f: expect.closeTo(-9.602221, 5) });
  });

  test("a chained valley in 100 variables", { timeout: 120_000 }, async () => {
    function valley(x) {
      let f = 0;
      for (let i = 1; i < x.length; i++)
        f += 100 * (x[i] - x[i - 1] ** 2) ** 2 + (1 - x[i - 1]) ** 2;
      return f;
    }
    const result = await solve(
      valley,
      list(100, (i) => (i % 2 ? 1 : -1.2)),
    );
    expect(result).toMatchObject({ status: "converged", f: expect.closeTo(0, 7) });
  });
});

test.each([1, 2, 3])("a steep minimum far below its start is resolved (seed %i)", async (seed) => {
  const { objective, start } = problemsOf("smooth", { moved: seed })[48];
  expect((await solve(objective, start)).f).toBeLessThan(2e-9);
});

test("a long chain of springs takes a Newton step on its few couplings", async () => {
  const energy = (u) => sum(u, (at, i) => Math.cosh(at - (u[i - 1] ?? 0))) - 0.02 * u[49];
  const { result, iterations } = await trace(auto, energy, { start: Array(50).fill(0) });
  expect(iterations.map(({ step }) => step)).toContain("Newton");
  expect(result.x[49]).toBeCloseTo(50 * Math.asinh(0.02), 4);
  expect(result.evaluations).toBeLessThan(35 * 51);
});

test("wells in units that span five decades are followed to a minimum", async () => {
  const tails = (x) => x.map((_, i) => sum(x.slice(i), (value, k) => value * 4 ** (i + k)));
  const start = list(10, (i) => 1e-5 * (i + 1) * 4 ** i);
  const { status, x } = await solve((at) => sum(tails(at), well), start);
  const slopes = tails(x).map((q) => 4 * q * (q * q - 9) - 0.1);
  expect([status, ...slopes]).toEqual(["converged", ...near(Array(10).fill(0), 2)]);
});

test("a variable that has no effect until another moves is not left behind", async () => {
  const times = list(12, (k) => k / 4);
  const misfit = ([rate, amplitude, base]) =>
    sum(
      times,
      (t) =>
        (Math.max(0, amplitude - 2) * Math.exp(-rate * t) +
          amplitude * base -
          3 * Math.exp(-t) -
          5) **
          2 +
        (amplitude - 5) ** 2,
    );
  expect((await solve(misfit, [2, 0.1, 2])).x).toEqual(near([1, 5, 1], 4));
});

describe.each(Object.entries(CHANGES))("with %s", (_, change) => {
  test.each([1, 2, 3, 4])("the answer is the same (seed %i)", async (seed) => {
    const random = new Random(seed);
    const n = 2 * seed - 1;
    const answer = [...random.normalVector(n)];
    const rows = list(n + 2, () => random.normalVector(n));
    const fn = (x) =>
      sum(rows, (row) => Math.cosh(sum(x, (at, i) => row[i] * (at - answer[i])) / 2));
    const { start, point, value } = change([...random.normalVector(n)], random);
    const { status, x } = await solve((at) => value(fn(point(at))), start, {
      budget: 80 * (n + 1),
    });
    expect([status, ...point(x)]).toEqual(["converged", ...near(answer, 3)]);
  });
});

test.each([0, 4])("a product of zeros is no minimum, beside %i other variables", async (others) => {
  const fn = ([a, b, ...rest]) => a * b + sum(rest, (value) => value * value);
  const { f } = await runSolver(auto, fn, {
    start: Array(2 + others).fill(0),
    bounds: [-0.05, 0.05],
  });
  expect(f).toBeCloseTo(-0.0025, 8);
});
