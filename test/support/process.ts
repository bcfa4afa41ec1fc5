import { spawn, type ChildProcess, type SpawnOptions } from "node:child_process";

export interface Outcome {
  status: number | null;
  signal: NodeJS.Signals | null;
  stdout: string;
  stderr: string;
}

/** The time limit lies below the tests' own, so that a hung program is ended and not left behind. */
export function start(
  program: string,
  args: string[],
  options: SpawnOptions = {},
): { child: ChildProcess; outcome: Promise<Outcome> } {
  const stdio: SpawnOptions["stdio"] = ["ignore", "pipe", "pipe"];
  const child = spawn(program, args, { stdio, timeout: 110_000, killSignal: "SIGKILL", ...options });
  const text = { stdout: "", stderr: "" };
  child.stdout?.setEncoding("utf8").on("data", (chunk) => (text.stdout += chunk));
  child.stderr?.setEncoding("utf8").on("data", (chunk) => (text.stderr += chunk));
  const outcome = new Promise<Outcome>((resolve, reject) => {
    child.on("error", reject).on("close", (status, signal) => resolve({ status, signal, ...text }));
  });
  return { child, outcome };
}

/** The standard output of a program that must succeed. */
export async function outputOf(program: string, args: string[], options?: SpawnOptions): Promise<string> {
  const { status, signal, stdout, stderr } = await start(program, args, options).outcome;
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} ended with ${status ?? signal}:\n${stdout}${stderr}`);
  return stdout;
}
