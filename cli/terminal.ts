// Results go to standard output. All else goes to standard error, above a status line that is redrawn in place.
import process from "node:process";

const CLEAR_LINE = "\r\x1b[K";

let status = "";

/** Names come from users' files, and must not drive the terminal. */
function plain(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, "\ufffd");
}

export function isTerminal(): boolean {
  return process.stderr.isTTY === true && process.env.TERM !== "dumb";
}

/** For a terminal only. An empty text takes the line away. */
export function showStatus(text: string): void {
  if (text !== status) process.stderr.write(CLEAR_LINE + text);
  status = text;
}

export function printNote(text: string): void {
  process.stderr.write(`${status && CLEAR_LINE}${plain(text)}\n${status}`);
}

export function printWarning({ message }: { message: string }): void {
  printNote(`warning: ${message}`);
}

export function printResult(text: string): void {
  process.stdout.write(`${plain(text)}\n`);
}

export function printJson(value: object): void {
  process.stdout.write(`${JSON.stringify(value, undefined, 2)}\n`);
}
