import { decode } from "fast-png";
import { ALL_FORMATS, BufferSource, Input } from "mediabunny";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Browser } from "puppeteer";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { readProblem, toPatches, writeGismoXml } from "../../host/formats.ts";
import { createSimulation, readCheckpoint } from "../../host/index.ts";
import { launchBrowser, serveFolder, type Site } from "../support/browser.ts";
import { ROOT, scratchFolder } from "../support/paths.ts";
import { outputOf } from "../support/process.ts";
import {
  call,
  choose,
  dismiss,
  drop,
  fill,
  linkTo,
  noticeText,
  press,
  problemOf,
  saved,
  screenOf,
  timeOf,
  until,
} from "./page-driver.ts";
import { fractionOf, photograph, visit, watchGpu } from "./support.ts";

/** u = x exp(-rate t). */
const DECAY = {
  name: "Decay",
  geometry: { shape: "rectangle" },
  mesh: { degree: 2, elements: 12 },
  parameters: { rate: 1 },
  species: { u: { diffusion: 0, reaction: "-rate*u", initial: "x" } },
  time: { end: 1, step: 0.05, scheme: "strang" },
};

const folder = scratchFolder(afterAll);
let browser: Browser;
let site: Site;

beforeAll(async () => {
  const build = ["node_modules/vite/bin/vite.js", "build", "--config", "vite.app.config.ts", "--outDir", folder];
  await outputOf(process.execPath, build, { cwd: ROOT, env: { ...process.env, NODE_ENV: "production" } });
  // The malformed language tag is the one that a POSIX locale gives.
  [browser, site] = await Promise.all([
    launchBrowser(["--accept-lang=en-US@posix"]),
    serveFolder(folder, "/some/sub-path/"),
  ]);
});
afterAll(() => Promise.all([browser?.close(), site?.close()]));

async function open(problem: object, backend = "cpu", prepare?: () => void) {
  const page = await visit(browser, `${site.url}?paused&backend=${backend}${linkTo(problem)}`, prepare);
  await page.waitForSelector(".transport .chip, .notice.error");
  expect(await page.$$eval(".notice.error", (notices) => notices.map(({ textContent }) => textContent))).toEqual([]);
  await until(page, "true");
  return page;
}

test("without WebGPU the page says so, and plays a pattern in a worker, from its own files alone", async () => {
  const page = await visit(browser, site.url, () => void delete (Navigator.prototype as { gpu?: GPU }).gpu);
  expect(await noticeText(page, "fallback")).toMatch(/WebGPU is not available/);
  await until(page, `view.time > 0 && document.querySelector(".rate").textContent.includes("steps/s")`);
  await press(page, "Pause");
  expect(page.workers()).toHaveLength(1);
  const colourAt = await photograph((await page.$("morphiga-view"))!);
  // Along a line across its far side, green stripes and purple ones take turns.
  const greens = Array.from({ length: 100 }, (_, i) => colourAt(0.3 + i / 250, 0.27)).map(
    ([, green, blue]) => green > blue,
  );
  expect(greens.filter((green, i) => i > 0 && green !== greens[i - 1]).length).toBeGreaterThan(3);

  await press(page, "Examples");
  const gallery = JSON.parse(readFileSync(join(ROOT, "examples/gallery.json"), "utf8"));
  const thumbnails = await page.$$eval(".card img", (images) => images.map(({ src }) => src));
  expect(thumbnails).toEqual(gallery.map(({ name }) => expect.stringContaining(`/${name}-`)));
  await press(page, readProblem(readFileSync(join(ROOT, "examples/fisher-kpp.jsonc"))).problem.name!);
  await until(page, `location.hash === "#example=fisher-kpp" && view.playing`);
  const fetched = await page.evaluate(() => performance.getEntriesByType("resource").map(({ name }) => name));
  expect(fetched.filter((url) => !url.replace(/^blob:/, "").startsWith(new URL(site.url).origin))).toEqual([]);
});

describe.each(["gpu", "cpu"])("on the %s backend", (backend) => {
  test("the field is drawn, a slider acts with no restart, and the brush paints where it is clicked", async () => {
    const page = await open(DECAY, backend);
    expect(page.workers()).toHaveLength(backend === "cpu" ? 1 : 0);
    const screen = await screenOf(page, 0, 1);
    let colours = await screen.colours();
    for (const x of [0.1, 0.5, 0.8]) expect(fractionOf(colours(x, 0.6))).toBeCloseTo(x, 1.6);

    await press(page, "Take one step");
    await until(page, "view.time === 0.05");
    await page.focus('[aria-label="rate slider"]');
    await page.keyboard.press("End");
    await until(page, "problem.parameters.rate === 2");
    await call(page, "advanceTo", 0.25);
    const size = Math.exp(-0.05 - 2 * 0.2);
    expect(await call(page, "sample", "u", [[1, 0.5]])).toEqual([expect.closeTo(size, 4)]);

    await page.mouse.move(...screen.pixel(0.5, 0.5));
    const reading = await page.waitForSelector("morphiga-view >>> #reading:not([hidden])");
    expect(Number(/u = ([\d.]+)/.exec(await reading!.evaluate((note) => note.textContent!))![1])).toBeCloseTo(
      size / 2,
      2,
    );

    await press(page, "Paint");
    await fill(page, "Paint u =", "3");
    await page.mouse.click(...screen.pixel(0.71, 0.375));
    const valueAt = async (x: number, y: number) => (await call(page, "sample", "u", [[x, y]]))[0];
    await expect.poll(() => valueAt(0.71, 0.375), { timeout: 30_000 }).toBeGreaterThan(2);
    expect(await valueAt(0.71, 0.625)).toBeCloseTo(size * 0.71, 3);
    expect(await valueAt(0.29, 0.375)).toBeCloseTo(size * 0.29, 3);
    colours = await screen.colours();
    expect(fractionOf(colours(0.71, 0.375))).toBeGreaterThan(0.9);
    expect(fractionOf(colours(0.71, 0.625))).toBeLessThan(0.3);

    await press(page, "Reset to the initial data");
    await until(page, "view.time === 0");
    expect(await valueAt(0.71, 0.375)).toBeCloseTo(0.71, 5);

    await press(page, "Equations");
    await fill(page, "Initial value of u", "y");
    await until(page, `problem.species.u.initial === "y"`);
    expect(fractionOf((await screen.colours())(0.2, 0.6))).toBeCloseTo(0.6, 1.6);
  });
});

test("a Turing pattern appears on the GPU, and outlives the loss of the device", async () => {
  const { problem } = readProblem(readFileSync(join(ROOT, "examples/embedding/spots.jsonc")));
  const small = {
    geometry: { shape: "rectangle", min: [-0.2, -0.2], max: [0.2, 0.2] },
    mesh: { degree: 3, elements: 10 },
  };
  const page = await open(
    { ...problem, ...small, time: { end: 0.25, step: 0.005, scheme: "strang" } },
    "gpu",
    watchGpu,
  );
  await page.waitForSelector(".chip.turing");
  await press(page, "Domain");
  await page.locator("::-p-text(Pause at the end time)").click();
  await call(page, "configure", { speed: 100 });
  await press(page, "Play");
  await until(page, "view.time === 0.25 && !view.playing");
  const points = [-0.15, -0.05, 0.05, 0.15].flatMap((x) => [0, 0.1].map((y) => [x, y]));
  const values: number[] = await call(page, "sample", "u", points);
  expect(Math.max(...values) - Math.min(...values)).toBeGreaterThan(1);

  await call(page, "configure", { range: [0, 4] });
  await page.evaluate("devices.at(-1).destroy()");
  expect(await noticeText(page, "device")).toMatch(/lost.*carrying on/);
  await dismiss(page, "device");
  await call(page, "step", 0);
  expect([await timeOf(page), await page.evaluate("devices.length")]).toEqual([0.25, 2]);
  const colours = await (await screenOf(page, -0.2, 0.2)).colours();
  expect(points.map(([x, y]) => 4 * fractionOf(colours(x, y)))).toEqual(
    values.map((value) => expect.closeTo(value, 0.8)),
  );
});

test("a mistake is marked in place while the last good problem runs on, and a blow-up pauses", async () => {
  const page = await open(DECAY);
  await call(page, "advanceTo", 0.1);
  await press(page, "Equations");
  await fill(page, "Reaction f of u", "-rat*u");
  await page.waitForSelector('[aria-label="Reaction f of u"][aria-invalid="true"]');
  expect(await page.$eval(".mistake", (note) => note.textContent)).toMatch(/rat.*rate/);
  await press(page, "JSON");
  expect(await (await page.waitForSelector(".cm-lintRange-error"))!.evaluate((mark) => mark.textContent)).toBe("rat");
  await call(page, "advanceTo", 0.2);
  expect(await call(page, "sample", "u", [[1, 0]])).toEqual([expect.closeTo(Math.exp(-0.2), 5)]);

  await press(page, "Equations");
  await fill(page, "Reaction f of u", "40*u^2");
  await until(page, `problem.species.u.reaction === "40*u^2" && !document.querySelector(".mistake")`);
  expect(await timeOf(page)).toBeCloseTo(0.2, 12);
  await press(page, "Play");
  expect(await noticeText(page, "stopped")).toMatch(/^Paused\..*\bu\b/);
  expect(await page.$eval("morphiga-view", (view) => view.playing)).toBe(false);
});

test("the forms set boundary conditions, a flow, a new species and a shape", async () => {
  const page = await open({ ...DECAY, species: { u: { diffusion: 1, initial: 0 } }, time: { end: 1, step: 0.5 } });
  await press(page, "Equations");
  await page.locator("summary").click();
  await choose(page, "left", "dirichlet");
  await choose(page, "right", "dirichlet");
  await fill(page, "Value of u on right", "2*rate");
  await until(page, `problem.species.u.boundary?.right?.dirichlet === "2*rate"`);
  await call(page, "advanceTo", 10);
  expect(await call(page, "sample", "u", [[0.25, 0.5]])).toEqual([expect.closeTo(0.5, 3)]);

  await fill(page, "Along y of the velocity", "x/10");
  await fill(page, "Name of a new species", "w");
  await press(page, "Add the species");
  await press(page, "Domain");
  await choose(page, "Shape", "torus");
  expect(await noticeText(page, "adapted")).toMatch(/u on "left"/);
  expect(await problemOf(page)).toMatchObject({
    geometry: { shape: "torus" },
    velocity: [0, "x/10", 0],
    species: { w: {} },
  });
});

test("a dropped geometry runs, can be reshaped, and travels in a share link", async () => {
  const page = await open({ ...DECAY, mesh: { degree: 2, elements: 6 } });
  await drop(page, "notes.xml", "nothing of use");
  expect(await noticeText(page, "failure")).toMatch(/notes\.xml.*not a known geometry format/);
  await drop(page, "plate.xml", writeGismoXml(toPatches({ shape: "rectangle", min: [0, 0], max: [4, 4] })));
  await dismiss(page, "scale");
  await call(page, "advanceTo", 0.5);
  expect(await call(page, "sample", "u", [[3, 3]])).toEqual([expect.closeTo(3 * Math.exp(-0.5), 4)]);

  await press(page, "Reshape a planar domain");
  await page.waitForSelector(".handles button");
  const screen = await screenOf(page, 0, 4);
  const drag = async (from: number[], to: number[]) => {
    await page.mouse.move(...screen.pixel(from[0], from[1]));
    await page.mouse.down();
    await page.mouse.move(...screen.pixel(to[0], to[1]), { steps: 2 });
    await page.mouse.up();
  };
  await drag([4, 4], [0.5, 0.5]);
  expect(await noticeText(page, "failure")).toMatch(/put back/);
  await dismiss(page, "failure");
  await drag([4, 2], [3, 2]);
  await until(page, "problem.geometry.patches[0].points.length === 9");
  const { geometry } = await problemOf(page);
  expect(geometry.patches[0].points[5]).toEqual([expect.closeTo(3, 1), expect.closeTo(2, 1)]);
  // The field moves with the domain, whose right side now reaches x = 3.5.
  expect([await timeOf(page), ...(await call(page, "sample", "u", [[3.45, 2]]))]).toEqual([
    0.5,
    expect.closeTo(3.95 * Math.exp(-0.5), 1),
  ]);

  await press(page, "Share");
  await noticeText(page, "share");
  const [link, problem] = [await page.evaluate(() => location.href), await problemOf(page)];
  const other = await visit(browser, link);
  await until(other, "true");
  expect(await problemOf(other)).toEqual(problem);
});

test("a link's text stays text, an oversized one is refused, and one of version 1 opens", async () => {
  const markup = '<img src="x" onerror="window.ran = true"><b id="injected">';
  const page = await open({ ...DECAY, name: markup, description: markup });
  expect(await page.$eval(".caption", (caption) => caption.textContent)).toContain(markup + markup);
  const follow = (fragment: string) => page.evaluate((hash) => void (location.hash = hash), fragment);
  await follow(linkTo({ ...DECAY, species: { [markup]: DECAY.species.u } }));
  expect(await noticeText(page, "fault")).toContain("<img");
  await follow(linkTo({ ...DECAY, mesh: { elements: 4000 } }));
  expect(await noticeText(page, "link")).toMatch(/too large.*unknowns/);
  expect([(await problemOf(page)).name, await page.$("#injected"), await page.evaluate("window.ran")]).toEqual([
    markup,
    null,
    undefined,
  ]);

  await follow(readFileSync(join(ROOT, "test/fixtures/share-link-v1.txt"), "utf8").trim());
  await until(page, `problem.name === "A version 1 link"`);
  expect(await page.$eval('.segments [aria-pressed="true"]', (button) => button.textContent)).toBe("β");
  await call(page, "advanceTo", 0.2);
  expect(await call(page, "sample", "β", [[2, 1]])).toEqual([expect.closeTo(2 * Math.exp(-0.1), 2)]);
});

test("a front that the mesh cannot hold brings a warning, whose button refines and carries on", async () => {
  const species = { u: { diffusion: 2e-4, reaction: "u - u^3", initial: "(x - 0.47)/2" } };
  const page = await open({
    geometry: { shape: "interval" },
    mesh: { degree: 2, elements: 12 },
    species,
    time: { end: 9, step: 0.1 },
  });
  await call(page, "advanceTo", 8);
  expect(await noticeText(page, "resolution")).toMatch(/does not resolve/);
  await press(page, "Refine and carry on");
  await until(page, "problem.mesh.elements > 12");
  expect([await timeOf(page), ...(await call(page, "sample", "u", [[0.9]]))]).toEqual([8, expect.closeTo(1, 1)]);
});

test("pictures, a video, VTK, the problem and checkpoints are saved, and checkpoints are opened", async () => {
  const page = await open(DECAY);
  await press(page, "Export");
  await fill(page, "Width", "200");
  await fill(page, "Height", "100");
  const picture = await saved(page, "PNG as shown");
  const { width, height, data } = decode(picture.bytes);
  expect([picture.name, width, height]).toEqual(["morphiga-decay.png", 200, 100]);
  expect(fractionOf(data.subarray(3 * (50 * 200 + 118)))).toBeCloseTo(0.5 + 18.5 / 90, 2);
  expect(decode((await saved(page, "PNG with axes")).bytes)).toMatchObject({ width: 200, height: 100 });

  await fill(page, "Time to cover", "0.5");
  await fill(page, "Seconds", "0.2");
  const video = new Input({
    source: new BufferSource((await saved(page, "Record a video")).bytes),
    formats: ALL_FORMATS,
  });
  const track = (await video.getPrimaryVideoTrack())!;
  expect([track.displayWidth, (await track.computePacketStats()).packetCount, await timeOf(page)]).toEqual([
    200, 6, 0.5,
  ]);

  expect(Buffer.from((await saved(page, "VTK")).bytes).toString()).toMatch(/<VTKFile[^]*Name="u"/);
  expect(readProblem((await saved(page, "Problem file")).bytes).problem).toEqual(DECAY);

  const { bytes } = await saved(page, "Checkpoint");
  const simulation = await createSimulation(readCheckpoint(bytes).problem, { backend: "cpu", checkpoint: bytes });
  await simulation.advanceTo(2);
  const later = await simulation.checkpoint();
  await drop(page, "cut.morphiga", later.subarray(0, 500));
  expect(await noticeText(page, "failure")).toMatch(/damaged/);
  await drop(page, "checkpoint.morphiga", later);
  await until(page, "view.time === 2");
  expect(await call(page, "sample", "u", [[1, 0]])).toEqual([expect.closeTo(Math.exp(-2), 5)]);
});

test("a drag turns a volume, a key zooms, and a slider moves its slice", async () => {
  const page = await open({ ...DECAY, geometry: { shape: "box" }, mesh: { degree: 1, elements: 2 } });
  const { x, y, width, height } = (await (await page.$("morphiga-view"))!.boundingBox())!;
  const expectUnderPointer = async (down: number, reading: RegExp) => {
    const read = async () => {
      await page.mouse.move(x + width / 2, y + height / 2 + down);
      return page.$eval("morphiga-view >>> #reading", (note) => note.textContent);
    };
    await expect.poll(read, { timeout: 30_000 }).toMatch(reading);
  };
  await call(page, "aim", { azimuth: 0, elevation: 0 });
  await expectUnderPointer(0, /^u = 0.5\n/);
  await press(page, "View");
  for (const axis of "yz") await page.locator(`::-p-text(Cut at ${axis})`).click();
  await page.focus('[aria-label="Position of the cut along x"]');
  await page.keyboard.press("Home");
  // A drag of the view's height turns it by 200 degrees, and this one brings it round to look down the x axis.
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width / 2 - 0.45 * height, y + height / 2);
  await page.mouse.up();
  await expectUnderPointer(0, /x = 0.02, +y = 0.5, +z = 0.5$/);
  await page.keyboard.press("+");
  await expectUnderPointer((0.25 * 1.25 * 0.9 * height) / Math.sqrt(3), /x = 0.02, +y = 0.5, +z = 0.25$/);
});

test("on a phone nothing overflows, and every control has a name", async () => {
  const page = await open({ ...DECAY, geometry: { shape: "box" }, mesh: { degree: 1, elements: 2 } });
  await page.setViewport({ width: 360, height: 640 });
  for (const tab of ["Explore", "Equations", "Domain", "View", "Export"]) {
    await press(page, tab);
    const nameless = await page.$$eval("button, input, select, textarea, a", (controls) =>
      controls
        .filter((control) => !(control.ariaLabel || (control.closest("label") ?? control).textContent!.trim()))
        .map(({ outerHTML }) => outerHTML),
    );
    expect([tab, nameless, await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth)]).toEqual([
      tab,
      [],
      true,
    ]);
  }
});
