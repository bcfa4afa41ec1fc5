import { join } from "node:path";
import type { Browser } from "puppeteer";
import { expect } from "vitest";
import { openPage, type Site } from "../support/browser.ts";
import { ROOT } from "../support/paths.ts";

/** A user's project: a page and a script that both import "morphiga". */
export const CONSUMER = join(ROOT, "test/package/consumer");

export function expectSolved(result: unknown, backend: string): void {
  expect(result).toEqual({ backend, value: expect.closeTo(Math.exp(-0.01 * Math.PI ** 2), 3) });
}

/** Closes the site, and gives the addresses that the page had fetched once it had imported and once it had solved. */
export async function expectPageToSolve(
  browser: Browser,
  site: Site,
): Promise<{ imported: string[]; solved: string[] }> {
  try {
    const { page, errors } = await openPage(browser, site.url);
    await page.waitForFunction("globalThis.solve");
    const fetched = () => page.evaluate(() => performance.getEntriesByType("resource").map(({ name }) => name));
    const imported = await fetched();
    expectSolved(await page.evaluate('solve("gpu")'), "gpu");
    expect(errors).toEqual([]);
    const solved = await fetched();
    await page.close();
    return { imported, solved };
  } finally {
    await site.close();
  }
}
