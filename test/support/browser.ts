import puppeteer, { type Browser, type Page } from "puppeteer";
import { createServer, preview, type InlineConfig } from "vite";
import { findChromium } from "./chromium.ts";
import { ROOT } from "./paths.ts";

// With the first flag alone compute works, but drawing to a canvas loses the device.
const WEBGPU_FLAGS = [
  "--enable-unsafe-webgpu",
  "--enable-features=Vulkan",
  "--use-vulkan=swiftshader",
  "--use-angle=swiftshader",
];
const OFFLINE_FLAGS = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--no-first-run",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
];
const LOOPBACK = { host: "127.0.0.1", port: 0 };

export interface Site {
  /** Ends in a slash. */
  url: string;
  close(): Promise<void>;
}

export function launchBrowser(extraFlags: string[] = []): Promise<Browser> {
  const software = process.platform === "linux" && process.env.MORPHIGA_ADAPTER !== "system";
  const webgpu = software ? WEBGPU_FLAGS : WEBGPU_FLAGS.slice(0, 1);
  const sandbox = process.getuid?.() === 0 ? ["--no-sandbox"] : [];
  const args = [...webgpu, ...OFFLINE_FLAGS, ...sandbox, ...extraFlags];
  return puppeteer.launch({ ...findChromium(), args, timeout: 120_000 });
}

/** `errors` collects what the page throws or logs as an error, from its first moment on. */
export async function openPage(browser: Browser, url: string): Promise<{ page: Page; errors: string[] }> {
  const page = await browser.newPage();
  page.setDefaultTimeout(90_000);
  const errors: string[] = [];
  page.on("pageerror", (error) => errors.push(String(error)));
  page.on("console", (message) => {
    const source = message.location().url ?? "";
    if (message.type() === "error" && !source.endsWith("/favicon.ico")) errors.push(`${message.text()} (${source})`);
  });
  await page.goto(url);
  return { page, errors };
}

/** Serves files as they are, under the sub-path `base`. */
export async function serveFolder(folder: string, base = "/"): Promise<Site> {
  const server = await preview({
    configFile: false,
    logLevel: "error",
    appType: "mpa",
    root: folder,
    base,
    build: { outDir: folder },
    preview: LOOPBACK,
  });
  return { url: server.resolvedUrls!.local[0], close: () => server.close() };
}

/** Vite's development server, by default on the project's source. */
export async function serveVite(config: InlineConfig = {}): Promise<Site> {
  const server = await createServer({
    configFile: false,
    logLevel: "error",
    root: ROOT,
    ...config,
    server: { ...LOOPBACK, watch: null, ...config.server },
  });
  await server.listen();
  return { url: server.resolvedUrls!.local[0], close: () => server.close() };
}
