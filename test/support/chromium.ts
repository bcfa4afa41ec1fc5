// Where Chromium and its SwiftShader are: on the system, or else unpacked from npm's @sparticuz/chromium.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync } from "node:fs";
import { renameSync, rmSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { brotliDecompressSync } from "node:zlib";
import { ROOT } from "./paths.ts";

const ICD = "vk_swiftshader_icd.json";
const PACKAGE = join(ROOT, "node_modules/@sparticuz/chromium");
const CACHE = join(ROOT, "node_modules/.cache/morphiga");
const COMMANDS = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const APPLICATIONS = [
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "/Applications/Chromium.app/Contents/MacOS/Chromium",
  "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
  "C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe",
];
const LIBRARY_FOLDERS = ["/usr/lib/chromium", "/usr/lib64/chromium-browser", "/opt/google/chrome"];

/** `MORPHIGA_CHROMIUM` is the path of a browser, or `bundled` to pass over the system's. */
function systemChromium(): string | undefined {
  const chosen = process.env.MORPHIGA_CHROMIUM;
  if (chosen) return chosen === "bundled" ? undefined : chosen;
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = COMMANDS.flatMap((command) => folders.map((folder) => join(folder, command)));
  return [...onPath, ...APPLICATIONS].find((path) => existsSync(path));
}

/** Unpacks archives of the package into one folder, once. The rename keeps parallel workers from seeing half of it. */
function unpack(name: string, archives: string[]): string {
  if (process.platform !== "linux" || process.arch !== "x64") {
    throw new Error("The tests need Chrome or Chromium. Install one, or set MORPHIGA_CHROMIUM to its path.");
  }
  const { version } = JSON.parse(readFileSync(join(PACKAGE, "package.json"), "utf8"));
  const folder = join(CACHE, `${name}-${version}`);
  if (existsSync(folder)) return folder;
  mkdirSync(CACHE, { recursive: true });
  const staging = mkdtempSync(`${folder}-`);
  try {
    for (const archive of archives) {
      const bytes = brotliDecompressSync(readFileSync(join(PACKAGE, "bin", `${archive}.br`)));
      if (archive.endsWith(".tar")) execFileSync("tar", ["-x", "--no-same-owner", "-C", staging], { input: bytes });
      else writeFileSync(join(staging, archive), bytes, { mode: 0o755 });
    }
    renameSync(staging, folder);
  } catch (error) {
    rmSync(staging, { recursive: true, force: true });
    if (!existsSync(folder)) throw error;
  }
  return folder;
}

function withLibraries(folder: string): string {
  return [process.env.LD_LIBRARY_PATH, folder].filter(Boolean).join(delimiter);
}

/** The variables that give Dawn and Deno SwiftShader on Linux, even where the system has no Vulkan loader. */
export function swiftShaderEnvironment(): Record<string, string> {
  const browser = systemChromium();
  const candidates = browser ? [dirname(realpathSync(browser)), ...LIBRARY_FOLDERS] : [];
  const folder = candidates.find((path) => existsSync(join(path, ICD))) ?? unpack("swiftshader", ["swiftshader.tar"]);
  return { VK_ICD_FILENAMES: join(folder, ICD), LD_LIBRARY_PATH: withLibraries(folder) };
}

export function findChromium(): { executablePath: string; headless: true | "shell"; env: NodeJS.ProcessEnv } {
  const executablePath = systemChromium();
  if (executablePath) return { executablePath, headless: true, env: process.env };
  // The last two hold the NSS libraries and the fonts that a bare system lacks.
  const folder = unpack("chromium", ["chromium", "swiftshader.tar", "al2023.tar", "fonts.tar"]);
  const fonts = join(folder, "own-fonts.conf");
  if (!existsSync(fonts)) {
    const folders = '<dir prefix="relative">fonts</dir><cachedir prefix="xdg">fontconfig</cachedir>';
    writeFileSync(fonts, `<fontconfig>${folders}</fontconfig>`);
  }
  return {
    executablePath: join(folder, "chromium"),
    headless: "shell",
    env: { ...process.env, LD_LIBRARY_PATH: withLibraries(join(folder, "lib")), FONTCONFIG_FILE: fonts },
  };
}
