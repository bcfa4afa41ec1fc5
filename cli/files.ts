import { Buffer } from "node:buffer";
import { closeSync, fstatSync, fsyncSync, ftruncateSync, mkdirSync, openSync, readSync } from "node:fs";
import { renameSync, rmSync, writeFileSync } from "node:fs";
import { InputError } from "../host/index.ts";
import { OutputError } from "./exit.ts";

/** Ends the name of a file that is still being written. */
export const PARTIAL = ".partial";

const CAUSES = new Map([
  ["ENOENT", "there is no such file"],
  ["EISDIR", "it is a folder"],
  ["ENOTDIR", "part of the path is a file, not a folder"],
  ["EEXIST", "a file of that name is in the way"],
  ["EACCES", "permission is denied"],
  ["EPERM", "permission is denied"],
  ["EROFS", "the disk is read-only"],
  ["ENOSPC", "the disk is full"],
  ["EDQUOT", "the disk quota is used up"],
  ["EFBIG", "the file would be larger than this system allows"],
]);

const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? "";
const causeOf = (error: unknown): string => CAUSES.get(codeOf(error)) ?? (error as Error).message;

function withFile<T>(path: string, flags: string, use: (descriptor: number) => T): T {
  const descriptor = openSync(path, flags);
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Reads in pieces, since a pipe has no size to check beforehand. `limitFor` is shown the file's first bytes. */
export function readInput(path: string, limitFor: (start: Uint8Array) => number): Uint8Array {
  const readAll = (descriptor: number): Uint8Array => {
    const pieces: Uint8Array[] = [];
    let total = 0;
    for (;;) {
      const piece = new Uint8Array(2 ** 16);
      const count = readSync(descriptor, piece, 0, piece.length, null);
      if (count === 0) return new Uint8Array(Buffer.concat(pieces));
      pieces.push(piece.subarray(0, count));
      total += count;
      const limit = limitFor(pieces[0]);
      if (Math.max(total, fstatSync(descriptor).size) > limit) {
        throw new InputError(`the file is larger than the limit of ${limit / 2 ** 20} MiB`, { file: path });
      }
    }
  };
  try {
    return withFile(path, "r", readAll);
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`cannot be read: ${causeOf(error)}`, { file: path });
  }
}

export function writeFailure(path: string, error: unknown): OutputError {
  return new OutputError(`cannot write ${path}: ${causeOf(error)}`);
}

/** Turns a failure of the file system into a message about `path`. */
export function writing(path: string, write: () => void): void {
  try {
    write();
  } catch (error) {
    throw writeFailure(path, error);
  }
}

export function makeFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    const message = `cannot make the folder ${path}: ${causeOf(error)}`;
    throw ["ENOSPC", "EDQUOT"].includes(codeOf(error)) ? new OutputError(message) : new InputError(message);
  }
}

/** After a kill, a power cut or a full disk, `path` holds either all of its old content or all of the new. */
export function writeAtomically(path: string, content: string | Uint8Array): void {
  const partial = path + PARTIAL;
  writing(path, () => {
    try {
      withFile(partial, "w", (descriptor) => {
        writeFileSync(descriptor, content);
        fsyncSync(descriptor);
      });
      renameSync(partial, path);
    } finally {
      rmSync(partial, { force: true });
    }
  });
}

/** Adds all of `text`, or none of it. */
export function appendWhole(path: string, text: string): void {
  writing(path, () =>
    withFile(path, "a", (descriptor) => {
      const { size } = fstatSync(descriptor);
      try {
        writeFileSync(descriptor, text);
        fsyncSync(descriptor);
      } catch (error) {
        ftruncateSync(descriptor, size);
        throw error;
      }
    }),
  );
}
