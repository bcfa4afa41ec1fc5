import { deflateSync } from "node:zlib";
import type { Page } from "puppeteer";
import { photograph } from "./support.ts";

export function linkTo(problem: object): string {
  return `#v1=${deflateSync(JSON.stringify(problem, null, 2)).toString("base64url")}`;
}

/** Calls a method of the page's view. */
export function call(page: Page, method: string, ...args: unknown[]) {
  return page.$eval("morphiga-view", (view, name, values) => view[name](...values), method, args);
}

export function problemOf(page: Page) {
  return page.$eval("morphiga-view", (view) => view.problem);
}

export function timeOf(page: Page): Promise<number> {
  return page.$eval("morphiga-view", (view) => view.time);
}

/** Waits for a condition on `view` and `problem`, and for whatever is being loaded. */
export async function until(page: Page, condition: string): Promise<void> {
  const script = `(() => {
    const view = document.querySelector("morphiga-view");
    const problem = view?.problem;
    return problem && !document.querySelector("[aria-busy=true]") && (${condition});
  })()`;
  await page.waitForFunction(script, { polling: 50, timeout: 60_000 });
}

export async function press(page: Page, label: string): Promise<void> {
  await page.locator(`::-p-xpath(//button[@aria-label="${label}" or normalize-space()="${label}"])`).click();
}

export async function fill(page: Page, label: string, text: string): Promise<void> {
  const field = await page.waitForSelector(`:is(input, textarea)[aria-label="${label}"]`);
  await field!.evaluate((input: HTMLInputElement) => (input.focus(), input.select()));
  await page.keyboard.sendCharacter(text);
}

export async function choose(page: Page, label: string, value: string): Promise<void> {
  await (await page.waitForSelector(`::-p-xpath(//label[span="${label}"]/select)`))!.select(value);
}

export async function noticeText(page: Page, topic: string): Promise<string> {
  return (await page.waitForSelector(`.notice[data-topic="${topic}"]`))!.evaluate((notice) => notice.textContent!);
}

export function drop(page: Page, name: string, content: string | Uint8Array): Promise<void> {
  const dropped = (fileName: string, bytes: number[]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([Uint8Array.from(bytes)], fileName));
    document
      .querySelector(".stage")!
      .dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  };
  return page.evaluate(dropped, name, [...Buffer.from(content)]);
}

/** The file that a button saves. */
export async function saved(page: Page, label: string): Promise<{ name: string; bytes: Uint8Array }> {
  await page.evaluate(`window.saving = new Promise((resolve) => {
    HTMLAnchorElement.prototype.click = async function () {
      resolve({ name: this.download, bytes: [...new Uint8Array(await (await fetch(this.href)).arrayBuffer())] });
    };
  }); 0`);
  await press(page, label);
  const { name, bytes } = (await page.evaluate("window.saving")) as { name: string; bytes: number[] };
  return { name, bytes: Uint8Array.from(bytes) };
}

/** For a planar domain within a square from `low` to `high`, at the camera's first position. */
export async function screenOf(page: Page, low: number, high: number) {
  const view = (await page.$("morphiga-view"))!;
  const { x: left, y: top, width, height } = (await view.boundingBox())!;
  const scale = (0.9 * Math.min(width, height)) / (high - low);
  const within = (x: number, y: number) => [
    width / 2 + scale * (x - (low + high) / 2),
    height / 2 - scale * (y - (low + high) / 2),
  ];
  return {
    pixel: (x: number, y: number): [number, number] => [left + within(x, y)[0], top + within(x, y)[1]],
    async colours() {
      // What has been drawn reaches the screen a frame or two later.
      await page.evaluate("new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)))");
      const colourAt = await photograph(view);
      return (x: number, y: number) => colourAt(within(x, y)[0] / width, within(x, y)[1] / height);
    },
  };
}

export function dismiss(page: Page, topic: string): Promise<void> {
  return page.locator(`[data-topic="${topic}"] [aria-label="Dismiss"]`).click();
}
