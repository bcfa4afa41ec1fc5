import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { FUNCTIONS } from "../../src/expression/functions.ts";
import { overrideProblem } from "../../src/problem/override.ts";
import { readProblem } from "../../src/problem/read-problem.ts";
import { ROOT } from "../support/paths.ts";
import { heat, modelOf } from "./problems.ts";

const page = readFileSync(join(ROOT, "docs/problem-file.md"), "utf8");

test("the reference's snippets work", () => {
  const [whole, boundary] = [...page.matchAll(/```jsonc\n([^`]*)```/g)].map((match) => match[1]);
  const assignments = [...page.matchAll(/--set (?:"([^"]+)"|([a-z]\S+=\S+))/g)].map((match) => match[1] ?? match[2]);
  const model = modelOf(overrideProblem(readProblem(whole).problem, assignments));
  expect(model).toMatchObject({ time: { step: 0.002 }, mesh: { elements: [64, 16] } });
  const { species } = modelOf(overrideProblem(heat(), [`species.u={"diffusion": 1, "initial": 0, ${boundary}}`]));
  expect(species[0].conditions.map(({ kind }) => kind)).toEqual(["dirichlet", "flux"]);
});

test("the reference names every function", () => {
  expect([...FUNCTIONS.keys()].filter((name) => !new RegExp(`\`${name}[\`(]`).test(page))).toEqual([]);
});
