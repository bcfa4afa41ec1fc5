import fc from "fast-check";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync, inflateSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { edited, parseDraft } from "../../app/page/draft.ts";
import { decodeLink, encodeLink, excessOf } from "../../app/page/share-link.ts";
import { Pacer } from "../../app/view/pacer.ts";
import { readProblem } from "../../host/formats.ts";
import { InputError } from "../../host/index.ts";
import { ROOT } from "../support/paths.ts";

const linkTo = (content: string | Uint8Array) => `#v1=${deflateSync(content).toString("base64url")}`;
const problemWith = (rest: object) => ({
  text: JSON.stringify({
    geometry: { shape: "rectangle" },
    species: { u: { diffusion: 1, initial: 0 } },
    time: { end: 1 },
    ...rest,
  }),
});

describe("a share link", () => {
  test("of version 1 still opens", async () => {
    const shared = await decodeLink(readFileSync(join(ROOT, "test/fixtures/share-link-v1.txt"), "utf8").trim());
    expect(shared!.species).toBe("β");
    expect(readProblem(shared!.text).problem).toMatchObject({ name: "A version 1 link", parameters: { rate: 0.5 } });
  });

  test("holds any text, in the documented form", async () => {
    const check = async (text: string) => {
      const fragment = await encodeLink({ text, species: "a&b" });
      expect(inflateSync(Buffer.from(/^#v1=([\w-]+)&/.exec(fragment)![1], "base64url")).toString()).toBe(text);
      expect(await decodeLink(fragment)).toEqual({ text, species: "a&b" });
    };
    await fc.assert(fc.asyncProperty(fc.string({ unit: "grapheme" }), check), { seed: 1, numRuns: 40 });
  });

  test("that is cut short or changed is refused as damaged", async () => {
    const { text } = problemWith({});
    const whole = linkTo(text);
    for (let at = 4; at < whole.length - 2; at++) {
      await expect(decodeLink(whole.slice(0, at))).rejects.toThrow(/damaged/);
      const changed = whole.slice(0, at) + (whole[at] === "A" ? "z" : "A") + whole.slice(at + 1);
      const outcome = await decodeLink(changed).catch((error) => error);
      expect(outcome instanceof InputError || outcome.text === text).toBe(true);
    }
  });

  test("is refused if it is newer, unpacks into too much, or names a file", async () => {
    await expect(decodeLink("#v2=abc")).rejects.toThrow(/version 2/);
    await expect(decodeLink(linkTo(new Uint8Array(2 ** 25)))).rejects.toThrow(/too large/);
    expect(() => excessOf(problemWith({ geometry: { file: "part.xml" } }))).toThrow(/names a file/);
    expect(await decodeLink("#example=x")).toBeUndefined();
  });

  test("does not start a large mesh unasked", () => {
    expect(excessOf(problemWith({ mesh: { elements: 512 } }))).toBeUndefined();
    expect(excessOf(problemWith({ mesh: { elements: 1997 } }))).toMatch(/4,000,000 unknowns/);
    expect(excessOf(problemWith({ geometry: { shape: "box" }, mesh: { degree: 8, elements: 40 } }))).toMatch(
      /quadrature points/,
    );
  });
});

test("a form changes one value of the text, and keeps its comments", () => {
  const source = '{\n  // Why.\n  "a": { "b": 1, "c": [1, 2], },\n}';
  expect(edited(source, ["a", "b"], "x*y")).toBe(source.replace("1", '"x*y"'));
  expect(edited(source, ["z", "y"], undefined)).toBe(source);
  const changed = edited(edited(source, ["a", "c"], undefined), ["__proto__", "e"], [[1, 2]]);
  expect(changed).toContain("// Why.");
  expect(JSON.stringify(parseDraft(changed))).toBe('{"a":{"b":1},"__proto__":{"e":[[1,2]]}}');
});

describe("the pacer, on a made-up clock", () => {
  /** Steps of 0.001 that cost `cost` seconds each, on a screen of 60 frames a second. */
  function play(cost: number, speed: number) {
    const pacer = new Pacer(0.001);
    let [now, time, longest] = [0, 0, 0];
    while (now < 10) {
      const { steps } = pacer.next(now, time, speed, Infinity) as { steps: number };
      pacer.record(now + steps * cost, steps, steps * 0.001, steps * cost);
      const frame = Math.max(1 / 60, steps * cost + 0.002);
      [now, time, longest] = [now + frame, time + steps * 0.001, now > 2 ? Math.max(longest, frame) : 0];
    }
    return { time, longest, rate: pacer.stepsPerSecond };
  }

  test.each([0.02, 0.5])("holds a fast device to a speed of %f", (speed) => {
    expect(play(1e-6, speed).time / (10 * speed)).toBeCloseTo(1, 1);
  });

  test.each([1e-5, 2e-3])("keeps frames short and the device busy at %f s a step", (cost) => {
    const { longest, rate } = play(cost, Infinity);
    expect(longest).toBeLessThan(0.025);
    expect(rate * cost).toBeGreaterThan(0.65);
  });
});
