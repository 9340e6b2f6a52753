import { expect, test } from "vitest";
import { Archive } from "../../src/core/archive";
import { plainEvaluation } from "../../src/core/assess";

function filled(prepare: (archive: Archive) => void) {
  const archive = new Archive();
  archive.add(Float64Array.of(0), plainEvaluation(0));
  prepare(archive);
  for (let k = 1; k <= 8000; k++) archive.add(Float64Array.of(k), plainEvaluation(k));
  return archive;
}

test("a run that never looks a point up keeps its latest points and its best", () => {
  const archive = filled(() => {});
  expect([archive.latest().length, archive.best.x[0], archive.count]).toEqual([5000, 0, 8001]);
});

test.each([
  ["a look-up", (archive) => archive.find(Float64Array.of(1))],
  ["random noise", (archive) => archive.add(Float64Array.of(0), plainEvaluation(1))],
])("after %s, it keeps them all", (_, prepare) => {
  expect(filled(prepare).latest()[0].x[0]).toBe(0);
});
