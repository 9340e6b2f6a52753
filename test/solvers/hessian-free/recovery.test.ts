import { expect, test } from "vitest";
import { cutest } from "../../../bench/problems/cutest";
import { runSolver, trace } from "../../../bench/trace";
import { gmres } from "../../../src/linalg/gmres";
import { solve } from "../../../src/linalg/lu";
import { identity, times } from "../../../src/linalg/matrix";
import { Random } from "../../../src/linalg/random";
import { addScaled, distance, dot, norm, scaled } from "../../../src/linalg/vector";
import {
  nearestSolution,
  rightSide,
  turnedDownhill,
  updateInverse,
} from "../../../src/solvers/papers/hessian-free/direction-models";
import { densePattern, HessianModel } from "../../../src/solvers/papers/hessian-free/hessian-model";
import { hessianRecovery } from "../../../src/solvers/papers/hessian-free/hessian-recovery";
import { inexactNewton } from "../../../src/solvers/papers/hessian-free/inexact-newton";
import { newtonRecovery } from "../../../src/solvers/papers/hessian-free/newton-recovery";
import { productsBy } from "../../../src/numerics/trust-region/truncated-cg";
import { drive, pointOf, randomSymmetric } from "../drive";

const run = (solver, { f, start, gradient, hessianProduct }, options = {}, more = {}) =>
  trace(
    solver,
    f,
    { start, gradient, hessianProduct, ...more },
    { options: { gradientTolerance: 1e-5, ...options } },
  );

/** A problem's start, with all that is known there. */
function about(problem) {
  const here = {
    ...pointOf(problem.f, problem.start),
    g: Float64Array.from(problem.gradient(problem.start)),
  };
  const hessian = problem.hessian(problem.start).map((row) => Float64Array.from(row));
  const condition = (s) => ({
    s,
    z: times(hessian, s),
    rise: problem.f([...addScaled(here.x, 1, s)]) - here.evaluation.f,
  });
  const fit = (model, radius) => {
    drive(
      model.fit(
        here,
        productsBy((v) => times(hessian, v)),
        radius,
      ),
      problem.f,
    );
    return norm(identity(here.x.length).map((unit, i) => distance(model.times(unit), hessian[i])));
  };
  return { g: here.g, hessian, condition, fit, newton: solve(hessian, scaled(here.g, -1)) };
}

test("Hessian recovery takes one product an iteration, and a value for each other unknown", async () => {
  const problem = cutest("EDENSCH", 10);
  for (const [more, samples] of [
    [{}, 45],
    [{ sparsity: problem.sparsity }, 9],
  ]) {
    const { result, iterations } = await run(hessianRecovery, problem, {}, more);
    expect(result.status).toBe("converged");
    expect(result.calls.hessianProduct).toBe(result.iterations);
    expect(iterations[0].evaluations).toBe(1 + samples + 1);
  }
});

test("Newton recovery takes n products, then one an iteration and n a restart", async () => {
  const { result, iterations } = await run(newtonRecovery, cutest("COSINE", 10));
  const restarts = iterations.filter(({ step }) => step === "restart").length;
  expect(restarts).toBeGreaterThan(0);
  expect(result.calls.hessianProduct).toBe(10 + (result.iterations - 1) + 10 * restarts);
});

test("both are exact on a convex quadratic", async () => {
  const problem = cutest("TRIDIA", 8);
  const { iterations } = (await run(inexactNewton, problem)).result;
  expect((await run(hessianRecovery, problem)).result.iterations).toBe(iterations);
  for (const linearSolver of ["direct", "gmres"]) {
    const { result } = await run(newtonRecovery, problem, { linearSolver });
    expect(result).toMatchObject({ iterations: 1, calls: { hessianProduct: 8 } });
  }
});

test("the Hessian's error is O(r), and the direction's O(r²)", () => {
  const { fit, condition, newton } = about(cutest("ENGVAL1", 4));
  const random = new Random(1);
  const model = HessianModel.draw(4, densePattern(4), 6, random);
  expect(Math.log10(fit(model, 1e-2) / fit(model, 1e-3))).toBeCloseTo(1, 1);
  const directions = identity(4).map(() => random.direction(4));
  const error = (radius) => {
    const conditions = directions.map((u) => condition(scaled(u, radius)));
    return distance(
      solve(
        conditions.map(({ z }) => z),
        rightSide(conditions),
      ),
      newton,
    );
  };
  expect(Math.log10(error(1e-2) / error(1e-3))).toBeCloseTo(2, 1);
});

test.each([1, 2, 3])("on a quadratic, no least change increases an error, seed %i", (seed) => {
  const { fit, condition, newton, hessian, g } = about(cutest("TRIDIA", 5));
  const random = new Random(seed);
  const model = HessianModel.draw(5, densePattern(5), 3, random);
  const size = norm(hessian.map(norm));
  const fitted = fit(model, 0.1);
  // The error is orthogonal to the change, here from 0, in the Frobenius norm.
  const change = norm(identity(5).map((unit) => norm(model.times(unit))));
  expect(Math.hypot(fitted, change) / size).toBeCloseTo(1, 8);
  const inverse = identity(5);
  const exact = identity(5).map((unit) => solve(hessian, unit));
  let direction = new Float64Array(5);
  const errors = () => [
    distance(direction, newton),
    norm(inverse.map((row, i) => distance(row, exact[i]))),
  ];
  for (let k = 0; k < 10; k++) {
    const before = errors();
    const conditions = [0, 1].map(() => condition(random.direction(5)));
    direction = nearestSolution(
      conditions.map(({ z }) => z),
      rightSide(conditions),
      direction,
    );
    updateInverse(inverse, g, conditions);
    errors().forEach((error, i) => expect(error).toBeLessThan(before[i]));
  }
});

test.each([[[1, 2]], [[3, 0]], [[0, 0]]])("the uphill direction %j is turned downhill", (d) => {
  const turned = turnedDownhill(Float64Array.from(d), Float64Array.of(2, 0));
  expect(-turned[0] / norm(turned)).toBeCloseTo(d[1] ? 0.95 : 1, 12);
  expect(turned[1]).toBeCloseTo(d[1], 12);
});

test("GMRES stops at its tolerance", () => {
  const random = new Random(1);
  const a = randomSymmetric(random, 12, 8);
  a[0][5] += 3;
  const b = random.normalVector(12);
  const residual = (tolerance) => distance(times(a, gmres(a, b, tolerance)), b) / norm(b);
  expect(residual(1e-2)).toBeLessThan(1e-2);
  expect(residual(1e-2)).toBeGreaterThan(1e-4);
  expect(residual(0)).toBeLessThan(1e-13);
});

test.each([
  [hessianRecovery, { samples: 3 }],
  [newtonRecovery, { samples: 3 }],
  [newtonRecovery, { model: "modified" }],
  [newtonRecovery, { model: "inverse" }],
])("$0.description.id converges with $1", async (solver, options) => {
  expect((await run(solver, cutest("ENGVAL1", 4), options)).result.status).toBe("converged");
});

test("too many unknowns are refused, unless the Hessian is sparse", async () => {
  const { f, start, gradient, sparsity } = cutest("DQRTIC", 70);
  await expect(runSolver(hessianRecovery, f, { start })).rejects.toThrow("not 2485");
  const result = await runSolver(hessianRecovery, f, { start, gradient, sparsity });
  expect(dot(gradient(result.x), gradient(result.x))).toBeLessThan(1e-12);
});

test("on a quadratic, corrected products give the exact Newton step from the next point", async () => {
  const problem = cutest("TRIDIA", 8);
  // The first visit to the minimizer fails, which cuts the first step short.
  let visits = 0;
  const f = (x) => (problem.f(x) < 1e-12 && visits++ === 0 ? NaN : problem.f(x));
  const { iterations } = await run(newtonRecovery, { ...problem, f });
  expect(iterations.map(({ step }) => step)).toEqual(["fresh sample", "corrected sample"]);
  expect(iterations[0].f).toBeGreaterThan(1);
  expect(iterations[1].f).toBeLessThan(1e-12);
});
