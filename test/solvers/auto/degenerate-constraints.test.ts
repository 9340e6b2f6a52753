import { describe, expect, test } from "vitest";
import { runSolver } from "../../../bench/trace";
import { Random } from "../../../src/linalg/random";
import { auto } from "../../../src/solvers/auto/auto";

const solve = (fn, problem, budget?) => runSolver(auto, fn, problem, budget ? { budget } : {});
const rosenbrock = ([x, y]) => 100 * (y - x * x) ** 2 + (1 - x) ** 2;
const squares = (x) => x.reduce((sum, value) => sum + value * value, 0);
const SEEDS = [1, 2, 3, 4, 5, 6];

describe("a constraint that follows from the others makes no vertex", () => {
  test.each(SEEDS)("a sphere that is stated twice, seed %i", async (seed) => {
    const random = new Random(seed);
    const n = 2 + (seed % 3);
    const [target, start] = [3, 1].map((size) => [...random.normalVector(n)].map((v) => size * v));
    const equalities = (x) => [squares(x) - 1, (squares(x) - 1) * (2 + Math.sin(x[0]))];
    const fn = (x) => squares(x.map((value, i) => value - target[i]));
    const { status, f } = await solve(fn, { start, equalities }, 50 * (n + 1));
    const distance = Math.sqrt(squares(target)) - 1;
    expect([status, f]).toEqual(["converged", expect.closeTo(distance ** 2, 5)]);
  });

  test.each(SEEDS)("a product with an active inequality, seed %i", async (seed) => {
    const random = new Random(seed);
    const slack = ([x, y, z]) => z - Math.exp(x) - Math.exp(y);
    const { status, f } = await solve(([x, y, z]) => squares([x + 1, y + 1, z - 2.5]), {
      start: [1, 1, 1].map(() => random.uniform(0.7, 1.3)),
      bounds: [0, null],
      constraints: (x) => -slack(x),
      equalities: (x) => x[0] * slack(x),
    });
    expect([status, f]).toEqual(["converged", expect.closeTo(2, 5)]);
  });
});

describe.each([1e-2, 1e-3, 1e-4])("constraints that truly meet at an angle of %d", (angle) => {
  test("both hold where they are planes, and f curves downward between them", async () => {
    const equalities = ([a, b, c, d]) => [a + b + c + d - 2, a + b + c + d - 2 + angle * (b - c)];
    const fn = ([a, b, c, d]) => rosenbrock([a, b]) + (c - 2) ** 2 + d ** 4;
    const { status, f } = await solve(fn, { start: [1, 2, 3, 4], equalities }, 100);
    expect([status, f]).toEqual(["converged", expect.closeTo(1.477717, 3)]);
  });

  test("both hold where they are spheres", async () => {
    const equalities = (x) => [squares(x) - 4, squares(x) - 4 + angle * (x[1] - x[2] + 0.2)];
    const fn = ([a, b, c, d]) => squares([b - a * a, 1 - a, c - 2]) + d;
    const { status, f } = await solve(fn, { start: [1, 2, 3, 4], equalities }, 200);
    expect([status, f]).toEqual(["converged", expect.closeTo(-0.264402, 3)]);
  });
});

test("a bound is left once f slopes away from it, though it sloped toward it at the start", async () => {
  // Hock and Schittkowski's problem 17.
  const { status, f } = await solve(rosenbrock, {
    start: [-0.5, 1],
    bounds: [
      [-0.5, 0.5],
      [null, 1],
    ],
    constraints: ([x, y]) => [x - y * y, y - x * x],
  });
  expect([status, f]).toEqual(["converged", expect.closeTo(1, 6)]);
});

test("a thin ellipse is reached from its centre, where slopes alone would crawl", async () => {
  const problem = { start: [1e-4, 1e-4], equalities: ([x, y]) => (x * x) / 100 + 100 * y * y - 1 };
  const { status, f } = await solve(([x, y]) => squares([x - 20, y + 20]), problem, 200);
  expect([status, f]).toEqual(["converged", expect.closeTo(499.96, 3)]);
});

test("the tip of a cusp is approached from inside", async () => {
  // Hock and Schittkowski's problem 13.
  const problem = { start: [0, 0], bounds: [0, null], constraints: ([x, y]) => y - (1 - x) ** 3 };
  const { f } = await solve(([x, y]) => squares([x - 2, y]), problem, 600);
  expect(f).toBeCloseTo(1, 2);
});

test.each([
  ["a wedge", ([a, b]) => -a - 2 * b, { constraints: ([a, b]) => [b - a - 1, a - 3 * b - 4] }],
  ["a free variable", ([a, b]) => (b - 2) ** 2 - a, { constraints: ([, b]) => b - 1.5 }],
  ["a line", ([a]) => -a, { equalities: ([a, b]) => a - 2 * b }],
  ["a logarithm", ([a, b]) => -Math.log(a * b), { constraints: ([a, b]) => b - 3 * a }],
])("an endless fall under constraints is called unbounded: %s", async (_, fn, problem) => {
  expect((await solve(fn, { start: [1, 1], ...problem }, 300)).status).toBe("unbounded");
});
