import rhino3dm from "rhino3dm";
import { expect, test } from "vitest";
import { countObjects } from "../../src/formats/rhino-chunks.ts";
import { buildDomain } from "../../src/geometry/domain.ts";
import { pointAt, read, refusal } from "./samples.ts";

const rhino = await rhino3dm();
const sphere = () => new rhino.Sphere([1, 2, 3], 2);
const circle = () => new rhino.Circle(2).toNurbsCurve();

function save(...objects) {
  const model = new rhino.File3dm();
  model.settings().modelUnitSystem = rhino.UnitSystem.Inches;
  for (const object of objects) model.objects().add(object, null);
  return model.toByteArray();
}

test("surfaces and the faces of a Brep are read, and curves and notes beside them are not", async () => {
  const file = save(
    new rhino.TextDot("note", [0, 0, 0]),
    circle(),
    sphere().toNurbsSurface(),
    rhino.Brep.createFromSphere(sphere()),
  );
  const { patches, units } = await read(file);
  expect(units).toBe("in");
  expect(patches).toHaveLength(2);
  for (const patch of patches) {
    const [x, y, z] = pointAt(patch, [0.3, 0.6]);
    expect(Math.hypot(x - 1, y - 2, z - 3)).toBeCloseTo(2, 10);
  }
});

test("a box is its six faces", async () => {
  const { patches } = await read(save(rhino.Brep.createFromBoundingBox(new rhino.BoundingBox([0, 0, 0], [1, 2, 3]))));
  expect(patches).toHaveLength(6);
  expect(buildDomain({ patches }).measure).toBeCloseTo(22, 12);
});

test("an open extrusion", async () => {
  const [patch] = (await read(save(rhino.Extrusion.create(circle(), 5, false)))).patches;
  const [x, y, z] = pointAt(patch, [0.3, 0.3]);
  expect([Math.hypot(x, y), z]).toEqual([expect.closeTo(2, 12), expect.closeTo(1.5, 12)]);
});

test("a periodic curve alone is the domain", async () => {
  const curve = rhino.NurbsCurve.create(true, 3, [
    [0, 0, 0],
    [2, 0, 0],
    [3, 2, 1],
    [1, 3, 0],
    [-1, 1, 0],
  ]);
  const [patch] = (await read(save(curve))).patches;
  const [low, high] = curve.domain;
  for (const t of [0, 0.37, 1]) {
    expect(pointAt(patch, [t])).toEqual(curve.pointAt(low + t * (high - low)).map((x) => expect.closeTo(x, 12)));
  }
});

test("trimmed faces, meshes and empty models are refused", async () => {
  const capped = rhino.Extrusion.create(circle(), 5, true);
  expect(await refusal(save(sphere().toNurbsSurface(), capped))).toMatch(/Object 2, face 2, is trimmed/);
  const mesh = new rhino.Mesh();
  for (const vertex of [
    [0, 0, 0],
    [1, 0, 0],
    [0, 1, 0],
  ])
    mesh.vertices().add(...vertex);
  mesh.faces().addTriFace(0, 1, 2);
  expect(await refusal(save(sphere().toNurbsSurface(), mesh))).toMatch(/Object 2 is a mesh/);
  expect(await refusal(save())).toMatch(/no surfaces/);
});

test("a damaged file gives no partial model", async () => {
  const file = Buffer.from(save(sphere().toNurbsSurface(), new rhino.Sphere([0, 0, 0], 1234.5).toNurbsSurface()));
  const coordinate = file.indexOf(Buffer.from(Float64Array.of(1234.5).buffer));
  expect(await refusal(file.subarray(0, coordinate))).toMatch(/damaged/);
  file[coordinate + 5] ^= 1;
  expect(await refusal(file)).toMatch(/damaged/);
});

test("a chunk that is longer than the file is caught before rhino3dm seeks its end", () => {
  const file = save(circle());
  expect(countObjects(file)).toBe(1);
  file[43] = 0x70;
  expect(countObjects(file)).toBeNaN();
});

test("objects that rhino3dm passes over are missed", async () => {
  const file = Buffer.from(save(sphere().toNurbsSurface(), sphere().toNurbsSurface()));
  // The second object's record gets a type that ends the reading of its table.
  file.writeUInt32LE(0x20000070, file.lastIndexOf(Buffer.from("70800020", "hex")));
  expect(await refusal(file)).toMatch(/damaged/);
});

test("a light is no missing object", async () => {
  expect((await read(save(new rhino.Light(), sphere().toNurbsSurface()))).patches).toHaveLength(1);
});
