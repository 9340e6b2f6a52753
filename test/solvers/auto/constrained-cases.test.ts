import { describe, expect, test } from "vitest";
import { inputOf } from "../../../bench/constrained/definition";
import { FAMILIES } from "../../../bench/constrained/families";
import { HOCK_SCHITTKOWSKI } from "../../../bench/constrained/race";
import { CONSTRAINED_CHANGES } from "../../../bench/constrained/restate";
import { CHANGES } from "../../../bench/invariance/changes";
import { runSolver, trace } from "../../../bench/trace";
import { Random } from "../../../src/linalg/random";
import { auto } from "../../../src/solvers/auto/auto";

const sum = (x, term) => x.reduce((total, value, i) => total + term(value, i), 0);
const list = (n, at) => Array.from({ length: n }, (_, i) => at(i));
const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));
const solve = (fn, problem, settings = {}) => runSolver(auto, fn, problem, settings);
const within = (peer) => ({ budget: 3 * peer + 50 });

describe("smooth constrained problems end within three times the best peer's calls, plus 50", () => {
  test("a least norm that is thousands of times the start", async () => {
    const moment = (x, power) => sum(x, (value, i) => 0.1 * ((i + 0.5) / 10) ** power * value);
    const fn = (x) => ({
      value: sum(x, (value) => value * value),
      equalities: [moment(x, 2) - 2000, moment(x, 4) - 1100],
    });
    const { status, f } = await solve(
      fn,
      { start: Array(10).fill(1), bounds: [0, null] },
      within(42),
    );
    expect([status, f / 1e8]).toEqual(["converged", expect.closeTo(3.19180698, 7)]);
  });

  test("idle variables stay near their start", async () => {
    const fn = ([t, a, b, c]) => ({
      value: t,
      constraints: [5 * a * a + 20 * (b - a) ** 2 + 20 * (c - b) ** 2 - c - t],
    });
    const start = [0, 0, 0, 0, 1, 1, 1];
    const { result, evaluations } = await trace(auto, fn, { start }, within(70));
    expect(result).toMatchObject({ status: "converged", f: expect.closeTo(-0.075, 8) });
    expect(Math.max(...evaluations.flatMap(({ x }) => x.map(Math.abs)))).toBeLessThan(100);
  });

  test("a cone, whose slope vanishes at the answer", async () => {
    const fn = ([a, b, c, t]) => ({
      value: t,
      equalities: [(a - 1) ** 2 + (a - 2 * b) ** 2 + (b + 3 * c) ** 2 - t * t],
    });
    const bounds = list(4, (i) => [i === 3 ? 0 : null, null]);
    const result = await solve(fn, { start: [3, 3, 3, 20], bounds }, within(92));
    expect(result).toMatchObject({ status: "converged", f: expect.closeTo(0, 7) });
  });

  test("a wavy wedge", async () => {
    const fn = ([x, y]) => ({
      value: x,
      constraints: [Math.cos(x) - y, y - Math.cos(x) - 1e-4 * x],
    });
    const result = await solve(fn, { start: [3, 6] }, within(9));
    expect(result).toMatchObject({ status: "converged", x: near([0, 1], 6) });
  });
});

test.each([
  "oscillator 15",
  "polynomial fit 7",
  "transport 16",
  "linear program 20",
  "cantilever 10",
  "combustion 30",
  "flat chain 7",
  "exponentials 13",
])("%s is solved, and never treated for kinks", async (name) => {
  const problem = FAMILIES[name];
  const { result, iterations } = await trace(auto, problem.f, inputOf(problem), { budget: 900 });
  expect(result.status).toBe("converged");
  expect(result.f - problem.minimum).toBeLessThan(1e-6 * Math.max(1, Math.abs(problem.minimum)));
  expect(new Set(iterations.map(({ quantities }) => quantities?.stage))).toEqual(
    new Set(["trust-region"]),
  );
});

test("an equality may come as two inequalities, and a bound again as a constraint", async () => {
  const constraints = ([a, b, c]) => [a + b + c - 1, 1 - a - b - c, -a, -b, -c];
  const fn = ([a, b, c]) => (a - 1) ** 2 + (b - 0.5) ** 2 + (c + 1) ** 2;
  const result = await solve(
    fn,
    { start: [1, 1, 1], bounds: [0, 1], constraints },
    { budget: 200 },
  );
  expect(result).toMatchObject({ status: "converged", x: near([0.75, 0.25, 0], 5) });
});

test("inequalities that leave no room between them are met exactly", async () => {
  // The gaps around a ring sum to 0, so each must be just its least.
  const least = [1.5, -2.5, 3.5, -4.5, 5.5, -3.5];
  const constraints = (x) => least.map((gap, k) => gap - (x[(k + 1) % 6] - x[k]));
  const problem = { start: [0, 1.5, -1, 2.5, -2, 3.5].map((value) => value - 7), constraints };
  const result = await solve((x) => sum(x, (value) => value * value), problem, { budget: 100 });
  expect(result).toMatchObject({ status: "converged", f: expect.closeTo(22.375, 6) });
});

test.each([3e9, 3e12, 2e14, 9e15, 1e17])("an answer %d times the start is found", async (far) => {
  const fn = ([a, b]) => 1 + (a / far - 1) ** 2 + (b - 2) ** 2;
  for (const [constraints, least] of [
    [([, b]) => b - 1.5, 1.5],
    [([a]) => -a, 2],
  ]) {
    const { status, x } = await solve(fn, { start: [1, 1], constraints });
    expect([status, x[0] / far, x[1]]).toEqual(["converged", ...near([1, least], 4)]);
  }
});

test("a decay rate that has run off onto a plateau is brought back", async () => {
  const curve = ([a, k, b, l], t) => a * Math.exp(-k * t) + b * Math.exp(-l * t);
  const truth = [70, 0.4, 30, 0.03];
  const fn = (x) => sum(list(30, Number), (t) => (curve(x, t) - curve(truth, t)) ** 2);
  const problem = { start: [1, 1, 1, 1], bounds: [0, null], constraints: ([, k, , l]) => l - k };
  expect(await solve(fn, problem)).toMatchObject({ status: "converged", x: near(truth, 3) });
});

test("two rates that have run off together are brought back in their order", async () => {
  const problem = FAMILIES["ordered decays 4"];
  const { f } = await solve(problem.f, inputOf(problem));
  expect(f).toBeCloseTo(problem.minimum, 5);
});

test("a bound on steep exponentials does not run away below them", async () => {
  const constraints = ([a, b, t]) =>
    [1, -1].map((side) => Math.exp(0.001 * a * a + (b - side) ** 2) - t);
  const { result, iterations } = await trace(auto, ([, , t]) => t, {
    start: [50, 0.05, 0],
    constraints,
  });
  expect(result).toMatchObject({ status: "converged", f: expect.closeTo(Math.E, 7) });
  expect(Math.min(...iterations.map(({ f }) => f))).toBeGreaterThan(-1e4);
});

test("a start at which a product has no slope is left", async () => {
  const problem = { start: [0, 0], constraints: ([a, b]) => a * a + b * b - 1 };
  const { status, f } = await solve(([a, b]) => a * b, problem);
  expect([status, f]).toEqual(["converged", expect.closeTo(-0.5, 8)]);
});

test("a feasible set that is 1e12 starts away is reached", async () => {
  const problem = { start: [1, 1], constraints: ([a, b]) => 1e12 - a - b };
  const { status, x } = await solve(([a, b]) => a * a + b * b, problem, { budget: 200 });
  expect([status, x[0] / 1e11]).toEqual(["converged", expect.closeTo(5, 4)]);
});

test("a variable that has an effect only near the answer is not left out", async () => {
  const fn = ([a, b]) => (a - 3) ** 2 + Math.max(0, a - 1) ** 3 * (b - 2) ** 2;
  const { status, x } = await solve(fn, { start: [0, 5], constraints: ([a]) => a - 2.5 });
  expect([status, ...x]).toEqual(["converged", ...near([2.5, 2], 4)]);
});

describe.each(Object.entries(CONSTRAINED_CHANGES))("with %s", (_, change) => {
  test.each([35, 43, 71])("constrained problem %i has the same answer", async (number) => {
    const problem = HOCK_SCHITTKOWSKI[number];
    const { input, point, value } = change(problem, new Random(number));
    const { status, x } = await solve((at) => value(problem.f(point(at))), input, { budget: 200 });
    expect([status, problem.f(point(x))]).toEqual([
      "converged",
      expect.closeTo(problem.minimum, 5),
    ]);
  });
});

describe("fits", () => {
  const times = list(30, (i) => i);
  const misfit = (model, truth) => (x) => times.map((t) => model(x, t) - model(truth, t));
  const peak = ([height, at, width], t) => height * Math.exp(-0.5 * ((t - at) / width) ** 2);

  test.each(Object.entries(CHANGES).filter(([name]) => !name.startsWith("f ")))(
    "have the same answer with %s",
    async (_, change) => {
      for (const seed of [1, 2, 3]) {
        const { start, point } = change([3, 12, 5], new Random(seed));
        const residuals = misfit(peak, [4, 14, 3]);
        const { status, x } = await solve((at) => residuals(point(at)), { start }, { budget: 100 });
        expect([status, ...point(x)]).toEqual(["converged", ...near([4, 14, 3], 6)]);
      }
    },
  );

  test.each([
    ["Julian days", 2459000.3, 0.02],
    ["Unix seconds", 1.7e9, 600],
  ])("find a peak on an axis of %s", async (_, origin, unit) => {
    const residuals = misfit(peak, [4, 14, 3]);
    const fn = ([height, at, width]) => residuals([height, (at - origin) / unit, width / unit]);
    const { status, x } = await solve(
      fn,
      { start: [3, origin + 12 * unit, 5 * unit] },
      { budget: 80 },
    );
    expect([status, (x[1] - origin) / unit]).toEqual(["converged", expect.closeTo(14, 5)]);
  });

  test("find the position of a step, which has no slope", async () => {
    const step = ([edge, low, high], t) => (t < edge ? low : high);
    const { x, f } = await solve(misfit(step, [12.5, 1, 4]), { start: [20.3, 0.5, 3] });
    expect([Math.ceil(x[0]), f]).toEqual([13, expect.closeTo(0, 12)]);
  });

  test.each([
    ["a decay", ([a, k, c], t) => a * Math.exp(-k * t) + c, [250, 0.08, 40]],
    ["a saturation", ([most, half], t) => (most * 50 * t) / (half + 50 * t), [2e4, 300]],
    ["a logistic", ([top, k, at], t) => top / (1 + Math.exp(-k * (t - at))), [900, 0.4, 17]],
    ["a distant peak", ([h, at, w], t) => peak([h, at, w * w], 500 + 4 * t), [60, 555, 4]],
    ["a huge level", ([level, slope], t) => level + slope * t, [9e15, -2e13]],
  ])("find %s from all ones", async (_, model, truth) => {
    const { status, x } = await solve(misfit(model, truth), { start: truth.map(() => 1) });
    const shares = x.map((value, i) => Math.abs(value / truth[i]));
    expect([status, ...shares]).toEqual([
      "converged",
      ...near(
        truth.map(() => 1),
        6,
      ),
    ]);
  });
});
