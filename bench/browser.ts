import type { BenchmarkReport } from "../host/bench.ts";
import { launchBrowser, openPage, serveVite } from "../test/support/browser.ts";

/** Presses the button of the benchmark page in Chromium, and reads the file that the page then offers. */
export async function benchmarkInBrowser(query = ""): Promise<BenchmarkReport> {
  // A cache of its own keeps this server and the app's from reloading each other's pages.
  const site = await serveVite({ cacheDir: "node_modules/.cache/bench", optimizeDeps: { entries: ["bench.html"] } });
  try {
    const browser = await launchBrowser();
    try {
      const { page } = await openPage(browser, `${site.url}bench.html${query}`);
      await page.locator("#run").click();
      await page.waitForSelector("#save[href], #status.failed", { timeout: 600_000 });
      return await page.evaluate(async () => {
        const { href } = document.querySelector<HTMLAnchorElement>("#save")!;
        if (!href) throw new Error(document.querySelector("#status")!.textContent!);
        return (await fetch(href)).json();
      });
    } finally {
      await browser.close();
    }
  } finally {
    await site.close();
  }
}
