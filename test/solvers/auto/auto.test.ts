import { describe, expect, test } from "vitest";
import { trace } from "../../../bench/trace";
import { Random } from "../../../src/linalg/random";
import { auto } from "../../../src/solvers/auto/auto";
import { withWorkers } from "../models/rounds";

const sum = (x, term) => x.reduce((total, value, i) => total + term(value, i), 0);
const bowl = (x) => sum(x, (value, i) => (i + 1) * (value - 1) ** 2);
const slope = (x) => x.map((value, i) => 2 * (i + 1) * (value - 1));
const rosenbrock = ([x, y]) => 100 * (y - x * x) ** 2 + (1 - x) ** 2;
const near = (values, digits = 5) => values.map((value) => expect.closeTo(value, digits));
const start = [3, -2, 4];

async function solve(fn, problem, settings) {
  const { result, iterations } = await trace(auto, fn, problem, settings);
  const stages = iterations.filter(({ step }) => step.startsWith("begin "));
  expect(iterations.filter(({ quantities }) => !quantities.stage)).toEqual([]);
  return {
    ...result,
    stages: stages.map(({ quantities }) => quantities.stage),
    reasons: stages.map(({ quantities }) => quantities.why).join("; "),
  };
}

describe("routing", () => {
  const hessian = () => [0, 1, 2].map((i) => [0, 1, 2].map((j) => (i === j ? 2 * (i + 1) : 0)));
  const hessianProduct = (x, v) => v.map((value, i) => 2 * (i + 1) * value);
  test.each([
    ["quadratic models", {}, 0],
    ["bfgs", { gradient: slope }, 0],
    ["tridi", { gradient: slope, hessian }, 0],
    ["inexact-newton", { gradient: slope, hessianProduct }, 0],
    ["hessian-recovery", { gradient: slope, hessianProduct, sparsity: [] }, 0],
    ["trust-region", { constraints: (x) => 2 - x[0] }, 1],
    ["sucil", { convex: true, granularity: 1, bounds: [-4, 4] }, 0],
  ])("begins with %s", async (stage, problem, least) => {
    const result = await solve(bowl, { start, ...problem });
    expect(result.stages[0]).toBe(stage);
    expect(result).toMatchObject({ status: "converged", f: expect.closeTo(least, 5) });
  });

  test("residuals go to least-squares, and many variables to bfgs", async () => {
    expect((await solve((x) => x.map((v) => v - 1), { start })).stages[0]).toBe("least-squares");
    const large = await solve(bowl, { start: Array(150).fill(0) });
    expect(large).toMatchObject({ stages: ["bfgs"], f: expect.closeTo(0, 8) });
  });

  test("says when it cannot use a derivative", async () => {
    const { notes } = await solve(bowl, {
      start,
      gradient: slope,
      hardConstraints: (x) => 2 - x[0],
    });
    expect(notes).toEqual(["trust-region makes no use of the problem's `gradient`."]);
  });

  test("recovers from a wrong gradient, and from a false claim of convexity", async () => {
    const gradient = (x) => slope(x).reverse();
    expect((await solve(bowl, { start, gradient })).x).toEqual(near([1, 1, 1]));
    const wavy = (x) => bowl(x) + 5 * Math.cos(3 * x[0]);
    const grid = await solve(wavy, { start, convex: true, granularity: 1, bounds: [-4, 4] });
    expect(grid).toMatchObject({ status: "converged", x: [1, 1, 1] });
  });
});

describe("texture", () => {
  test("a smooth function takes models and a check, in few evaluations", async () => {
    const result = await solve(rosenbrock, { start: [-1.2, 1] });
    expect(result.stages).toEqual(["quadratic models", "local check"]);
    expect(result.x).toEqual(near([1, 1], 7));
    expect(result.evaluations).toBeLessThan(170);
  });

  test.each([1, 2, 3])("follows the kinks of a random minimax problem (seed %i)", async (seed) => {
    const random = new Random(seed);
    const rows = Array.from({ length: 8 }, () => random.normalVector(4));
    const fn = (x) => 1 + Math.max(...rows.map((a) => Math.abs(sum(x, (v, i) => a[i] * (v - 1)))));
    const result = await solve(fn, { start: [...start, 0], bounds: [-5, 5] });
    expect(result.reasons).toContain("kinks");
    expect(result).toMatchObject({ status: "converged", x: near([1, 1, 1, 1]) });
  });

  test("follows kinks from a start of zeros that hides the variables' units", async () => {
    const fn = ([a, b]) => {
      const [u, v] = [a / 5e3 + 1.5, 300 * b - 1];
      return Math.abs(u + 2 * v) + 0.3 * Math.abs(u - v);
    };
    expect((await solve(fn, { start: [0, 0] })).f).toBeLessThan(1e-6);
  });

  test("follows a kink into a bound", async () => {
    const fn = ([x, y]) => 10 * Math.abs(x - y) + x + y;
    expect((await solve(fn, { start: [3, 4], bounds: [[1, 9], null] })).x).toEqual(near([1, 1]));
  });

  test.each([1, 2, 3])("notices noise, and gets down to its level (seed %i)", async (seed) => {
    const random = new Random(seed);
    const result = await solve((x) => bowl(x) + 0.01 * random.normal(), { start });
    expect(result.reasons).toContain("noisy");
    expect(result.message).toContain("noisy");
    expect(bowl(result.x)).toBeLessThan(0.03);
  });

  test.each([2, 5, 7])("notices noise that first passes for kinks (seed %i)", async (seed) => {
    const random = new Random(seed);
    const fn = (x) => bowl(x) + sum(x, (v) => Math.abs(v + x[0] - 2)) + 1e-4 * random.normal();
    const result = await solve(fn, { start });
    expect(result.reasons).toContain("noisy");
    expect(result.stages).not.toContain("bundle");
    expect(result).toMatchObject({ status: "converged", x: near([1, 1, 1], 2) });
  });

  test("slides along the edge of a failing region", async () => {
    const fn = ([x, y]) => (x + y < 3 ? NaN : x * x + y * y);
    expect(await solve(fn, { start: [5, 0] })).toMatchObject({ f: expect.closeTo(4.5, 5) });
  });

  test("descends a staircase, and does not call a constant converged", async () => {
    expect((await solve((x) => Math.floor(bowl(x) / 5), { start })).f).toBe(0);
    expect((await solve(() => 1, { start })).status).toBe("stalled");
  });

  test.each([2 ** -600, 2 ** 600])("takes the same steps on f times %d", async (factor) => {
    const { x, evaluations } = await solve(bowl, { start });
    expect(await solve((x) => factor * bowl(x), { start })).toMatchObject({ x, evaluations });
  });

  test("does not mind units or an offset", async () => {
    const fn = ([a, b]) => 1e3 + rosenbrock([a * 1e6, b / 1e5]);
    const { x } = await solve(fn, { start: [-1.2e-6, 1e5] });
    expect([x[0] * 1e6, x[1] / 1e5]).toEqual(near([1, 1], 4));
  });
});

describe("mixed problems", () => {
  test("takes bounds, constraints, an equality, granular variables and residuals at once", async () => {
    const result = await solve(([k, x, y]) => [k - 3.4, x - k, y - 5], {
      start: [0, 0, 0],
      bounds: [-10, 10],
      granularity: [1, 0, 0],
      constraints: ([, x]) => x - 2.5,
      equalities: ([, x, y]) => y - 2 * x,
    });
    expect(result).toMatchObject({ status: "converged", x: near([3, 2.5, 5]) });
  });

  test("finds a constrained minimum on a kink", async () => {
    const fn = ([x, y]) => 5 * Math.abs(x - y) - x - 2 * y;
    const problem = { start: [0, -0.5], constraints: ([x, y]) => x * x + y * y - 2 };
    expect(await solve(fn, problem)).toMatchObject({ status: "converged", x: near([1, 1], 4) });
  });

  test("moves two integers together where neither gains alone", async () => {
    const fn = ([i, j, x]) => 50 * (i - j) ** 2 + 50 * (x - i) ** 2 + (x - 6) ** 2;
    const result = await solve(fn, { start: [1, 1, 1], granularity: [1, 1, 0] });
    expect(result).toMatchObject({ status: "converged", x: near([6, 6, 6]) });
  });
});

test("the global option spends the budget, and finds Rastrigin's deepest valley", async () => {
  const fn = (x) => sum(x, (v) => 10 + (v - 1) ** 2 - 10 * Math.cos(2 * Math.PI * (v - 1)));
  const problem = { start: [4, -3, 4], bounds: [-5, 5] };
  const result = await solve(fn, problem, { budget: 1000, options: { global: true } });
  expect(result).toMatchObject({ status: "budget", evaluations: 1000, x: near([1, 1, 1]) });
});

test("the global option ends once a small grid is used up", async () => {
  const problem = { start: [0], bounds: [-1, 1], granularity: 1 };
  const result = await solve(bowl, problem, { options: { global: true } });
  expect(result).toMatchObject({ status: "converged", x: [1] });
  expect(result.evaluations).toBeLessThan(10);
});

test("8 workers keep the models, which need a fifth of one worker's rounds", async () => {
  const chain = (x) => sum(x.slice(1), (value, i) => rosenbrock([x[i], value]));
  const problem = { start: Array.from({ length: 10 }, (_, i) => (i % 2 ? 1 : -1.2)) };
  const { result } = await trace(auto, chain, problem, { budget: 300 });
  const parallel = withWorkers(auto, 8);
  await trace(parallel, chain, problem, { target: result.f });
  expect(parallel.rounds).toBeLessThan(300 / 5);
});
