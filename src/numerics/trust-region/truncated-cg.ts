import type { Search } from "../../core/search";
import { addScaled, dot, norm, scaled, type Vector } from "../../linalg/vector";
import type { Product } from "../derivatives";

export interface CgStep {
  step: Vector;
  products: number;
  exit: "residual" | "negative curvature" | "boundary" | "limit";
}

/** Products with a matrix at hand. */
export function productsBy(multiply: (v: Vector) => Vector): Product {
  // eslint-disable-next-line require-yield -- it asks the user for nothing
  return function* (v) {
    return multiply(v);
  };
}

/**
 * Conjugate gradients on H·step = −g from 0, until the residual is min(½, √‖g‖)·‖g‖. With a radius
 * this is Steihaug's method. Without one, negative curvature gives the iterate so far, or else −g.
 */
export function* truncatedCg(product: Product, g: Vector, radius = Infinity): Search<CgStep> {
  const tolerance = Math.min(0.5, Math.sqrt(norm(g))) * norm(g);
  const limit = 5 * g.length;
  let step: Vector = new Float64Array(g.length);
  let residual = g;
  let direction = scaled(g, -1);
  for (let products = 1; products <= limit; products++) {
    const image = yield* product(direction);
    const curvature = image ? dot(direction, image) : 0;
    if (!image || !(curvature > 0)) {
      const exit = "negative curvature";
      if (radius === Infinity) return { step: products > 1 ? step : direction, products, exit };
      const model = (t: number): number => t * (dot(residual, direction) + (t * curvature) / 2);
      const [back, ahead] = crossings(step, direction, radius);
      const t = model(back) < model(ahead) ? back : ahead;
      return { step: addScaled(step, t, direction), products, exit };
    }
    const squared = dot(residual, residual);
    const next = addScaled(step, squared / curvature, direction);
    if (norm(next) > radius) {
      const ahead = crossings(step, direction, radius)[1];
      return { step: addScaled(step, ahead, direction), products, exit: "boundary" };
    }
    step = next;
    residual = addScaled(residual, squared / curvature, image);
    if (norm(residual) < tolerance) return { step, products, exit: "residual" };
    direction = addScaled(scaled(residual, -1), dot(residual, residual) / squared, direction);
  }
  return { step, products: limit, exit: "limit" };
}

/** The t ≤ 0 and the t ≥ 0 at which ‖inside + t·direction‖ = radius. */
function crossings(inside: Vector, direction: Vector, radius: number): [number, number] {
  const length = norm(direction);
  const along = dot(inside, direction) / length;
  const reach = Math.sqrt(Math.max(0, along * along + radius * radius - dot(inside, inside)));
  return [(-along - reach) / length, (reach - along) / length];
}
