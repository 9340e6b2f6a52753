import { describe, expect, test } from "vitest";
import { addOuter, identity, times, zeros } from "../../src/linalg/matrix";
import { Packed } from "../../src/linalg/packed";
import { factorQr } from "../../src/linalg/qr";
import { Random } from "../../src/linalg/random";
import { addScaled, distance, dot, norm, scaled, subtract } from "../../src/linalg/vector";
import { Ball } from "../../src/numerics/trust-region/ball";
import { QuadraticFit } from "../../src/numerics/regression/quadratic-fit";

const list = (count, make) => Array.from({ length: count }, (_, i) => make(i));

describe("a fit of several outputs", () => {
  const random = new Random(1);
  const outputs = ([a, b, c]) => Float64Array.of(a + 2 * b * c - c * c, 3 * b + a * (a - c));
  const observe = (points, fn) => ({
    offsets: Packed.of(points),
    changes: Packed.of(points.map(fn)),
    slacks: new Float64Array(points.length),
  });
  const [centre, s] = list(2, () => random.normalVector(3));
  const factors = Float64Array.of(1, 5);
  const points = list(14, () => random.normalVector(3));

  test("is the same whether its points come at once or one by one", () => {
    const waves = (y) => outputs(y).map(Math.sin);
    const whole = new QuadraticFit(observe(points, waves), 0, 0.3);
    const grown = new QuadraticFit(observe(points.slice(0, 4), waves), 10, 0.3);
    for (const point of points.slice(4)) grown.add(observe([point], waves), norm(point));
    const [a, b] = [whole, grown].map((fit) => fit.about(centre, factors).change(s));
    expect(distance(a, b)).toBeLessThan(1e-12);
    expect(grown.curvature).toBeCloseTo(whole.curvature, 12);
    expect(distance(grown.review().worth, whole.review().worth)).toBeLessThan(1e-12);
    expect(grown.room).toBe(0);
  });

  test("gives quadratics and their derivatives exactly, about any centre", () => {
    const model = new QuadraticFit(observe(points, outputs), 0, 0).about(centre, factors);
    const change = (step) =>
      subtract(outputs(addScaled(centre, 1, step)), outputs(centre)).map((v, i) => v * factors[i]);
    expect(distance(model.change(s), change(s))).toBeLessThan(1e-7);
    const hessian = new Packed(3, 3);
    const exact = identity(3).map(
      (e) => (change(addScaled(s, 1, e))[1] - change(addScaled(s, -1, e))[1]) / 2,
    );
    expect(distance(model.slopeOf(1, s), exact)).toBeLessThan(1e-7);
    expect(distance(model.gradientOf(Float64Array.of(0, 1), s), exact)).toBeLessThan(1e-7);
    model.addHessian(Float64Array.of(0, 1), hessian);
    expect(distance(hessian.data, [10, 0, -5, 0, 0, 0, -5, 0, 0])).toBeLessThan(1e-7);
  });
});

test("a step in a ball is within 1% of the best, from any first shift and in the hard case", () => {
  const random = new Random(1);
  for (let trial = 0; trial < 600; trial++) {
    const n = 2 + (trial % 5);
    const { q } = factorQr(list(n, () => random.normalVector(n)));
    const values = list(n, () => 10 ** random.uniform(-3, 3) * (random.integer(4) ? 1 : -1));
    values.sort((a, b) => a - b);
    const slopes = list(n, (k) => (k === 0 && trial % 3 === 0 ? 0 : random.normal()));
    const radius = 10 ** random.uniform(-2, 2);
    const hessian = zeros(n, n);
    q.forEach((v, k) => addOuter(hessian, values[k], v, v));
    const gradient = q.reduce((sum, v, k) => addScaled(sum, slopes[k], v), scaled(q[0], 0));
    // The dual function, which is concave, has the least value as its greatest.
    const dual = (shift) =>
      -0.5 * slopes.reduce((sum, g, k) => sum + (g * g) / (values[k] + shift), shift * radius ** 2);
    let [low, high] = [Math.max(0, -values[0]) * (1 + 1e-12), 1e6];
    for (let k = 0; k < 200; k++) {
      const third = (high - low) / 3;
      if (dual(low + third) < dual(high - third)) low += third;
      else high -= third;
    }
    const ball = new Ball(n);
    ball.shift = trial % 2 ? 10 ** random.uniform(-4, 4) : 0;
    const step = ball.minimize(Packed.of(hessian), gradient, radius);
    expect(norm(step)).toBeLessThan(1.000001 * radius);
    const value = dot(gradient, step) + 0.5 * dot(step, times(hessian, step));
    expect(value / dual(high)).toBeGreaterThan(0.99);
  }
});
