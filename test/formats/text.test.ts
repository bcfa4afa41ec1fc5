import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { isGeometryFile } from "../../src/formats/detect.ts";
import { numberValue } from "../../src/formats/numbers.ts";
import { decodeText } from "../../src/formats/text.ts";
import { LIMITS } from "../../src/limits.ts";
import {
  bytesOf,
  geomdl,
  GEOMDL_SURFACE,
  GEOPDES_PAIR,
  gismo,
  gismoSquare,
  iges,
  igesSurface,
  read,
  refusal,
  SHEET,
} from "./samples.ts";

const SAVED_AS = {
  "UTF-8 with a mark": (text) => Buffer.from(`\ufeff${text}`),
  "UTF-16 LE": (text) => Buffer.from(text, "utf16le"),
  "UTF-16 LE with a mark": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16 BE": (text) => Buffer.from(text, "utf16le").swap16(),
  "UTF-16 BE with a mark": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "Windows-1252": (text) => Buffer.from(text.replaceAll("–", "\x96"), "latin1"),
  CRLF: (text) => Buffer.from(text.replaceAll("\n", "\r\n")),
  CR: (text) => Buffer.from(text.replaceAll("\n", "\r")),
  "blank lines": (text) => Buffer.from(`\n${text.replaceAll("\n", " \n\n")}`),
  gzip: (text) => gzipSync(text),
};
const FILES = [gismo(gismoSquare()), GEOPDES_PAIR, geomdl("surface", GEOMDL_SURFACE), iges([igesSurface(SHEET)])];

test.each(Object.entries(SAVED_AS))("every text format reads alike when saved with %s", async (_, save) => {
  for (const file of FILES) expect(await read(save(file))).toEqual(await read(file));
});

test("Windows-1252 is not Latin-1", () => {
  expect(decodeText(Uint8Array.of(0x80, 0x85, 0x93, 0x9f, 0xd7, 0xb2))).toBe("€…“Ÿ×²");
});

test("binary data is not text", () => {
  expect(() => decodeText(Uint8Array.of(0, 0, 0, 0, 1, 2), "a.bin")).toThrow(/a\.bin: This is not a text file/);
});

test("numbers are parsed whole or not at all", () => {
  expect(["1/4", "2.5D-1", "−1e−1", ".5", "+2."].map(numberValue)).toEqual([0.25, 0.25, -0.1, 0.5, 2]);
  for (const token of ["", "1x", "0x10", "1/2/3", "1e", "Infinity", "1,5", "1.2.3"])
    expect(numberValue(token)).toBeNaN();
});

describe("detection", () => {
  test("tells geometry from problems", () => {
    for (const file of FILES) expect(isGeometryFile(bytesOf(file))).toBe(true);
    const problem = JSON.stringify({
      description: '"control_points": 4',
      geometry: { shape: "disk" },
      species: { shape: {} },
    });
    for (const file of [problem, `// A comment\n${problem}`, ""]) expect(isGeometryFile(bytesOf(file))).toBe(false);
  });

  test("names the formats when none fits", async () => {
    expect(await refusal("ISO-10303-21;")).toMatch(/G\+Smo XML, GeoPDEs/);
    expect(await refusal("")).toMatch(/empty/);
  });
});

describe("size and gzip", () => {
  test("the limit holds before and after unpacking", async () => {
    const large = new Uint8Array(LIMITS.geometryBytes + 1);
    expect(await refusal(large)).toMatch(/64 MiB/);
    expect(await refusal(gzipSync(large, { level: 1 }))).toMatch(/64 MiB/);
  });

  test("a wrong checksum, a missing end and double packing are refused", async () => {
    const packed = gzipSync(FILES[0]);
    expect(await refusal(packed.subarray(0, -12))).toMatch(/damaged/);
    expect(await refusal(gzipSync(packed))).toMatch(/twice/);
    packed[packed.length - 6] ^= 1;
    expect(await refusal(packed)).toMatch(/damaged/);
  });
});

test("a long file has one line end for each CRLF", () => {
  expect(decodeText(bytesOf("a\r\n".repeat(100_000)))).toBe("a\n".repeat(100_000));
});
