import { decode } from "fast-png";
import type { Browser, ElementHandle, Page } from "puppeteer";
import { expect, onTestFinished } from "vitest";
import { colourTable } from "../../host/renderer.ts";
import { openPage } from "../support/browser.ts";

/** Closes the page at the end of the test, and fails the test if the page logged an error. */
export async function visit(browser: Browser, url: string, prepare?: string | (() => void)): Promise<Page> {
  const { page, errors } = await openPage(browser, "about:blank");
  onTestFinished(async () => {
    await page.close();
    expect(errors).toEqual([]);
  });
  await page.setViewport({ width: 800, height: 480 });
  if (prepare) await page.evaluateOnNewDocument(prepare);
  await page.goto(url);
  return page;
}

/** What is on the screen within an element, as the colour at fractions of its width and height. */
export async function photograph(element: ElementHandle): Promise<(x: number, y: number) => number[]> {
  // To capture beyond the viewport, Chromium shrinks it for a moment, and the view would redraw at that size.
  const { width, height, channels, data } = decode(await element.screenshot({ captureBeyondViewport: false }));
  return (x, y) => [0, 1, 2].map((c) => data[channels * (Math.floor(y * height) * width + Math.floor(x * width)) + c]);
}

/** Where in a colour map a colour lies, from 0 to 1, or NaN if it is not in it. */
export function fractionOf(colour: ArrayLike<number>, colourMap = "viridis"): number {
  const table = colourTable(colourMap as never);
  const distances = Array.from({ length: 256 }, (_, i) =>
    Math.hypot(...[0, 1, 2].map((c) => table[4 * i + c] - colour[c])),
  );
  const least = Math.min(...distances);
  return least < 4 ? distances.indexOf(least) / 255 : NaN;
}

/** Runs in the page. It keeps the devices that are asked for in `devices`, and whatever is made on them in `alive`. */
export function watchGpu(): void {
  const [devices, alive] = [[] as GPUDevice[], new Set()];
  Object.assign(window, { devices, alive });
  const after = (prototype, name, note) => {
    const original = prototype[name];
    prototype[name] = function (...args) {
      const result = original.apply(this, args);
      note(result, this);
      return result;
    };
  };
  after(GPUAdapter.prototype, "requestDevice", (pending) => pending.then((device) => devices.push(device)));
  for (const name of ["createBuffer", "createTexture"]) after(GPUDevice.prototype, name, (made) => alive.add(made));
  for (const { prototype } of [GPUBuffer, GPUTexture])
    after(prototype, "destroy", (_, resource) => alive.delete(resource));
}
