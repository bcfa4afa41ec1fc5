import fc from "fast-check";
import { expect, test } from "vitest";
import { csvRow, historyHeader, historyRow, safeFileName } from "../../host/output.ts";
import { snapshotOf, square } from "../field/support.ts";

test("cells are quoted where they must be, and numbers keep every digit", () => {
  expect(csvRow([-0.1 - 0.2, undefined, "u", 'a "b", c', "two\nlines"])).toBe(
    '-0.30000000000000004,,u,"a ""b"", c","two\nlines"\n',
  );
});

test("text is never a formula", () => {
  expect(csvRow(["=1+1", "-a", "+a", "@a", " =a", "a;=b", "a-b"])).toBe(`'=1+1,'-a,'+a,'@a,' =a,"a;'=b",a-b\n`);
});

test("the history has a column for each integral and probe", () => {
  const output = {
    probes: [
      [0.25, 1],
      [1, 0.5],
    ],
  };
  const snapshot = snapshotOf(square, { degree: 2, elements: 2 }, { u: "x", v: "3*y" }, { output }, 0.5);
  expect(historyHeader(snapshot)).toBe(
    "time,u integral,u at (0.25 1),u at (1 0.5),v integral,v at (0.25 1),v at (1 0.5)\n",
  );
  const row = [0.5, 0.5, 0.25, 1, 1.5, 3, 1.5].map((value) => expect.closeTo(value, 13));
  expect(historyRow(snapshot).split(",").map(Number)).toEqual(row);
});

test("plain names are kept as file names", () => {
  for (const name of ["u", "prey_2", "gray-scott"]) expect(safeFileName(name)).toBe(name);
});

test("file names are harmless, and distinct on a disk that ignores case", () => {
  const pieces = fc.constantFrom(..."uUaA1.-/\\+@ :αΑé\0", "e\u0301", "con", "+3b1+", "@1", "x".repeat(99));
  const names = fc.sample(fc.string({ unit: pieces, maxLength: 4 }), { seed: 1, numRuns: 5000 });
  const files = [...new Set(names)].map((name) => safeFileName(name).toLowerCase());
  expect(new Set(files).size).toBe(files.length);
  expect(files.filter((file) => !/^[\w+@][\w+@-]{0,130}$/.test(file) || file === "con")).toEqual([]);
});
