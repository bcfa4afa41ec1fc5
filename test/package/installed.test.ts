import { cpSync, existsSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser } from "puppeteer";
import { build, createLogger } from "vite";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { launchBrowser, serveFolder, serveVite } from "../support/browser.ts";
import { runDeno } from "../support/deno.ts";
import { ROOT, scratchFolder } from "../support/paths.ts";
import { outputOf } from "../support/process.ts";
import { CONSUMER, expectPageToSolve, expectSolved } from "./support.ts";

const scratch = scratchFolder(afterAll);
// Packing builds, and other tests are running the project's own dist/. So both routes start from a copy.
const checkout = join(scratch, "checkout");
let browser: Browser;

/** As in a user's shell: `npm test` and vitest set variables that would steer the inner npm and vite. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_config_(local_prefix|prefix)|GIT_\w+|NODE_ENV)$/.test(name)),
);
const run = (cwd: string, program: string, ...args: string[]) =>
  outputOf(program, args, { cwd, env, timeout: 170_000 });

beforeAll(async () => {
  const listed = await run(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const path of listed.split("\0")) {
    if (path && existsSync(join(ROOT, path))) cpSync(join(ROOT, path), join(checkout, path));
  }
  await run(checkout, "git", "init", "--quiet");
  await run(checkout, "git", "add", ".");
  const settings = ["user.name=test", "user.email=test@localhost", "commit.gpgsign=false"].flatMap((it) => ["-c", it]);
  await run(checkout, "git", ...settings, "commit", "--quiet", "--no-verify", "--message", "Copy");
  browser = await launchBrowser();
});
afterAll(() => browser?.close());

async function pack(): Promise<string> {
  symlinkSync(join(ROOT, "node_modules"), join(checkout, "node_modules"), "junction");
  await run(checkout, "npm", "pack", "--pack-destination", scratch);
  return join(
    scratch,
    readdirSync(scratch).find((name) => name.endsWith(".tgz"))!,
  );
}

describe.each([
  ["npm pack", pack],
  ["a git URL", async () => `git+${pathToFileURL(checkout)}`],
])("installed from %s", (route, source) => {
  const app = join(scratch, `app from ${route}`);

  beforeAll(async () => {
    cpSync(CONSUMER, app, { recursive: true });
    writeFileSync(join(app, "package.json"), JSON.stringify({ private: true, type: "module" }));
    await run(app, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", await source());
  });

  test("it solves under Node, without the optional peer", async () => {
    expect(existsSync(join(app, "node_modules/webgpu"))).toBe(false);
    expectSolved(JSON.parse(await run(app, process.execPath, "script.js", "auto")), "cpu");
  });

  test("it solves under Deno", async () => {
    expectSolved(JSON.parse(await runDeno("script.js", ["gpu"], { cwd: app })), "gpu");
  });

  test("its command runs a shipped example", async () => {
    const args = ["run", "gray-scott-disk-quick", "--set", "time.end=1", "--json", "--out", "out"];
    expect(JSON.parse(await run(app, join(app, "node_modules/.bin/morphiga"), ...args)).time).toBe(1);
    expect(existsSync(join(app, "out/solution.pvd"))).toBe(true);
  });

  test("it solves in a vite app, which builds without a warning", async () => {
    const warnings: string[] = [];
    const warn = (message: string) => void warnings.push(message);
    const customLogger = { ...createLogger("error"), warn, warnOnce: warn };
    await build({ root: app, configFile: false, logLevel: "warn", customLogger });
    const site = route === "npm pack" ? serveFolder(join(app, "dist")) : serveVite({ root: app, customLogger });
    await expectPageToSolve(browser, await site);
    expect(warnings).toEqual([]);
  });

  if (route === "npm pack") {
    test("its declarations check in a strict project", async () => {
      const flags = ["--noEmit", "--strict", "--module", "nodenext", "--target", "es2022", "--skipDefaultLibCheck"];
      const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
      expect(await run(app, process.execPath, tsc, ...flags, "types.ts")).toBe("");
    });
  }
});
