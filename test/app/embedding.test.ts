import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Browser, Page } from "puppeteer";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchBrowser, serveFolder, type Site } from "../support/browser.ts";
import { ROOT, scratchFolder } from "../support/paths.ts";
import { fractionOf, photograph, visit, watchGpu } from "./support.ts";

const EXAMPLES = "examples/embedding";

const folder = scratchFolder(afterAll);
let browser: Browser;
let site: Site;

beforeAll(async () => {
  for (const path of ["dist", EXAMPLES]) cpSync(join(ROOT, path), join(folder, path), { recursive: true });
  const script = 'import { defineMorphigaView } from "./dist/element.js"; window.define = defineMorphigaView;';
  writeFileSync(join(folder, "empty.html"), `<!doctype html><body><script type="module">${script}</script>`);
  [browser, site] = await Promise.all([launchBrowser(), serveFolder(folder)]);
});
afterAll(() => Promise.all([browser?.close(), site?.close()]));

/** Runs in the page. It ends an example's loop after so many frames. */
function limitFrames(): void {
  const request = requestAnimationFrame;
  let left = 5;
  window.requestAnimationFrame = (callback) =>
    request((now) =>
      --left > 0 ? callback(now) : Object.assign(window, { requestAnimationFrame: request, ended: true }),
    );
}

function waitFor(page: Page, condition: string) {
  return page.waitForFunction(condition, { polling: 50 });
}

test("the manual's snippets are the examples", () => {
  const manual = readFileSync(join(ROOT, "docs/embedding.md"), "utf8");
  const files = ["element", "canvas", "device"].map((name) => readFileSync(join(ROOT, EXAMPLES, `${name}.js`), "utf8"));
  expect(Array.from(manual.matchAll(/```js\n([^]*?)```/g), ([, code]) => code)).toEqual(files);
  expect(readFileSync(join(ROOT, EXAMPLES, "element.html"), "utf8")).toContain(/```html\n(.*)/.exec(manual)![1]);
});

test("the element plays the file that it names, pauses, and keeps its picture while it is hidden", async () => {
  const page = await visit(browser, `${site.url}${EXAMPLES}/element.html`);
  await waitFor(page, `document.querySelector("morphiga-view").time > 0.02`);
  await page.click("button");
  await page.$eval("morphiga-view", (view) => view.reset().then(() => view.advanceTo(0.004)));
  const colourAt = await photograph((await page.$("morphiga-view"))!);
  // The bump starts at x = 0.1, which is 34 of the element's 400 pixels from its middle.
  expect(fractionOf(colourAt(0.585, 0.5), "magma")).toBeGreaterThan(0.9);
  expect(fractionOf(colourAt(0.25, 0.5), "magma")).toBeLessThan(0.5);
  expect(await page.$eval("body", (body) => body.innerText)).toContain("Play t = 0.004");

  const width = await page.$eval("morphiga-view", async (view) => {
    view.hidden = true;
    await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
    await view.step();
    return view.shadowRoot!.querySelector("canvas")!.width;
  });
  expect(width).toBe(400);
});

test("the canvas example decays as a spherical harmonic does", async () => {
  const page = await visit(browser, `${site.url}${EXAMPLES}/canvas.html`, limitFrames);
  await waitFor(page, "window.ended");
  const [value, time] = (await page.$eval("output", (output) => output.value)).match(/[\d.]+/g)!.map(Number);
  expect([time, value]).toEqual([0.25, expect.closeTo(0.48 * Math.exp(-6 * 0.02 * 0.25), 2.3)]);
  // x y is positive on the left of the side that faces the camera, and negative on its right.
  const colourAt = await photograph((await page.$("canvas"))!);
  const redness = ([red, , blue]: number[]) => Math.sign(red - blue);
  expect([redness(colourAt(0.13, 0.52)), redness(colourAt(0.57, 0.63))]).toEqual([1, -1]);
});

test("the device example draws, on the host's device, a dye that the host's flow has carried", async () => {
  const page = await visit(browser, `${site.url}${EXAMPLES}/device.html`, `(${limitFrames})(); (${watchGpu})()`);
  await waitFor(page, "window.ended");
  const colourAt = await photograph((await page.$("canvas"))!);
  for (const [x, y] of [
    [0.125, 0.25],
    [0.375, 0.25],
    [0.25, 0.75],
    [0.9, 0.3],
  ]) {
    const exact =
      (1 + Math.sin(2 * Math.PI * (x - 0.125)) * Math.sin(2 * Math.PI * y) * Math.exp(-0.001 * Math.PI ** 2)) / 2;
    expect(Math.abs(colourAt(x, 1 - y)[0] / 255 - exact)).toBeLessThan(0.025);
  }
  const outcome = await page.evaluate(`import("./device.js").then(async ({ simulation }) => {
    simulation.destroy();
    return [devices.length, await Promise.race([devices[0].lost.then(() => "lost"), devices[0].queue.onSubmittedWorkDone().then(() => "alive")])];
  })`);
  expect(outcome).toEqual([1, "alive"]);
});

test("several elements share a page, and removing one frees its memory and no other's", async () => {
  const page = await visit(browser, `${site.url}empty.html`, watchGpu);
  const outcome = await page.evaluate(async () => {
    const { alive, devices, define } = window as never as { alive: Set<unknown>; devices: GPUDevice[]; define(): void };
    const problemWith = (reaction: unknown) => ({
      geometry: { shape: "interval" },
      mesh: { degree: 1, elements: 2 },
      species: { u: { diffusion: 1, reaction, initial: 0 } },
      time: { end: 1, step: 0.5 },
    });
    // Given their problems before the element is defined.
    const views = ["gpu", "gpu", "cpu"].map((backend, i) => {
      document.body.insertAdjacentHTML("beforeend", `<morphiga-view paused backend="${backend}" style="width: 100px">`);
      return Object.assign(document.body.lastElementChild as never, {
        problem: problemWith(i + 1),
      }) as HTMLElementTagNameMap["morphiga-view"];
    });
    const events: string[] = [];
    for (const type of ["ready", "play", "pause"]) views[2].addEventListener(type, () => events.push(type));
    define();
    await Promise.all(views.map((view) => view.advanceTo(1)));
    const held = alive.size;

    const refusal = await views[2]
      .load(problemWith("v") as never)
      .catch(({ name, place }) => [name, place.path.join()]);
    views[0].remove();
    await Promise.race(devices.map(({ lost }) => lost));
    const left = alive.size;
    document.body.append(views[1]);
    const values = await Promise.all(views.slice(1).map((view) => view.step().then(() => view.sample("u", [[0.5]]))));
    views[2].play();
    views[2].pause();

    const unanswered = views[2].advanceTo(1e9).catch(({ name }) => name);
    for (const view of views) view.remove();
    await Promise.all(devices.map(({ lost }) => lost));
    return { held, left, last: alive.size, values, refusal, events, unanswered: await unanswered };
  });
  expect(outcome.held).toBeGreaterThan(20);
  expect(outcome).toMatchObject({
    left: outcome.held / 2,
    last: 0,
    unanswered: "AbortError",
    events: ["ready", "play", "pause"],
  });
  expect(outcome.values.flat()).toEqual([3, 4.5].map((value) => expect.closeTo(value, 4)));
  expect(outcome.refusal).toEqual(["InputError", "species,u,reaction"]);
  await expect.poll(() => page.workers().length, { timeout: 20_000 }).toBe(0);
});
