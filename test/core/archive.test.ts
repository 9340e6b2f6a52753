import { expect, test } from "vitest";
import { runSolver } from "../../bench/trace";
import { Archive } from "../../src/core/archive";
import { plainEvaluation } from "../../src/core/assess";
import { converged } from "../../src/core/search";
import { auto } from "../../src/solvers/auto/auto";

function filled(prepare: (archive: Archive) => void) {
  const archive = new Archive();
  archive.add(Float64Array.of(0), plainEvaluation(0));
  prepare(archive);
  for (let k = 1; k <= 8000; k++) archive.add(Float64Array.of(k), plainEvaluation(k));
  return archive;
}

test("a long run that never reads a point keeps its latest points and its best", () => {
  const archive = filled(() => {});
  expect([archive.latest().length, archive.best.x[0], archive.count]).toEqual([200, 0, 8001]);
});

test.each([
  ["a look-up", (archive) => archive.find(Float64Array.of(1))],
  ["a reading", (archive) => archive.latest(1)],
  ["random noise", (archive) => archive.add(Float64Array.of(0), plainEvaluation(1))],
])("after %s, it keeps them all", (_, prepare) => {
  expect(filled(prepare).latest()[0].x[0]).toBe(0);
});

test.each([
  ["converged", [3e16, 4e16]],
  ["unbounded", [3e16]],
])("a long run ends far out as %s, after seeing %j", async (status, seen) => {
  const dawdler = {
    ...auto,
    *search() {
      for (let k = 1; k <= 6000; k++) yield Float64Array.of(2.9e16 - 1e3 * k);
      for (const x of seen) yield Float64Array.of(x);
      for (let k = 1; k <= 1000; k++) yield Float64Array.of(2.9e16 + 1e3 * k);
      return converged("Done.");
    },
  };
  const fn = ([x]) => (x / 3e16 - 1) ** 2;
  expect((await runSolver(dawdler, fn, { start: [1] }, { budget: 8000 })).status).toBe(status);
});
