import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { morphiga, morphigaJson } from "../support/command.ts";
import { ROOT } from "../support/paths.ts";
import { outputOf } from "../support/process.ts";

const read = (page: string) => readFileSync(join(ROOT, page), "utf8");
const blocks = (page: string, language: string) =>
  [...read(page).matchAll(new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``, "g"))].map((match) => match[1]);

const programs = ["README.md", "docs/library.md"].flatMap((page) =>
  blocks(page, "js").map((code, index) => ({ page, index, code })),
);

test.each(programs)("program $index of $page prints what its comment says", async ({ code }) => {
  const printed = await outputOf(process.execPath, ["--input-type=module", "--eval", code], { cwd: ROOT });
  expect(printed.trim()).toBe(/console\.log\(.*\/\/ (.*)/.exec(code)![1]);
});

test.each([
  { page: "README.md", file: "spots.jsonc" },
  { page: "docs/getting-started.md", file: "plate.jsonc", probe: 40 },
])("the commands of $page work on its problem", async ({ page, file, probe }) => {
  const cwd = mkdtempSync(join(tmpdir(), "manual-"));
  try {
    writeFileSync(join(cwd, file), blocks(page, "jsonc")[0]);
    for (const line of blocks(page, "sh")[0].trim().split("\n")) {
      const outcome = await morphiga(line.split(" ").slice(2), { cwd });
      expect(outcome, line).toMatchObject({ status: 0, stderr: expect.not.stringMatching(/warning/i) });
    }
    if (probe) expect((await morphigaJson(["run", file], { cwd })).species.T.probes[0]).toBeCloseTo(probe, 2);
  } finally {
    rmSync(cwd, { recursive: true });
  }
});

test("every link between the pages leads somewhere", () => {
  const pages = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)];
  const anchors = (page: string) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\p{L}\d -]/gu, "")
        .replaceAll(" ", "-"),
    );
  const broken = pages
    .filter((page) => page.endsWith(".md"))
    .flatMap((page) =>
      [...read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].flatMap(([link, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        const found = existsSync(join(ROOT, target)) && (!anchor || anchors(target).includes(anchor));
        return found ? [] : [`${page}: ${link}`];
      }),
    );
  expect(broken).toEqual([]);
});
