// Writes dist/types: the declarations that the public entries reach, less whatever is marked @internal.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import ts from "typescript";
import { ENTRIES, ROOT } from "./entries.mjs";

const RELATIVE_IMPORT = /((?:from |import\()")(\.[^"]*)\.ts"/g;

const { config } = ts.readConfigFile(join(ROOT, "tsconfig.json"), ts.sys.readFile);
const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, ROOT);
const entries = Object.values(ENTRIES);
const program = ts.createProgram(entries, {
  ...options,
  noEmit: false,
  noCheck: true,
  declaration: true,
  emitDeclarationOnly: true,
  stripInternal: true,
});

// Iterating over a set visits what is added on the way.
const reached = new Set(entries);
for (const source of reached) {
  let text;
  const { diagnostics } = program.emit(program.getSourceFile(source), (_, emitted) => (text = emitted));
  if (text === undefined) {
    const reasons = diagnostics.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"));
    throw new Error(`No declarations for ${source}: ${reasons.join("\n")}`);
  }
  text = text.replace(RELATIVE_IMPORT, (_, opening, path) => {
    reached.add(resolve(dirname(source), `${path}.ts`));
    return `${opening}${path}.js"`;
  });
  if (/\bGPU[A-Z]/.test(text)) text = `/// <reference types="@webgpu/types" />\n${text}`;
  const target = join(ROOT, "dist/types", relative(ROOT, source).replace(/\.ts$/, ".d.ts"));
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, text);
}
