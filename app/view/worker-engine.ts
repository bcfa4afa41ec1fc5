/// <reference path="./inline-worker.d.ts" />
import { proxy, transfer, wrap } from "comlink";
import { MorphigaError } from "../../host/index.ts";
import type { Engine } from "./engine.ts";
import { keepErrorClasses } from "./errors-across.ts";
import type { Session } from "./session.ts";
import type { Emit } from "./types.ts";
// Inline, so that no bundler or server has a second file to find.
import SessionWorker from "./worker.ts?worker&inline";

export async function startWorker(canvas: HTMLCanvasElement, emit: Emit): Promise<Pick<Engine, "session" | "close">> {
  keepErrorClasses();
  const worker = new SessionWorker();
  const failed = new Promise<never>((_, reject) => {
    const cure = 'If the page has a Content Security Policy, it must allow "worker-src blob:" and "unsafe-eval"';
    worker.addEventListener("error", () =>
      reject(new MorphigaError(`the CPU backend's worker did not start. ${cure}`)),
    );
  });
  const offscreen = canvas.transferControlToOffscreen();
  const RemoteSession = wrap<typeof Session>(worker);
  const session = await Promise.race([new RemoteSession(transfer(offscreen, [offscreen]), "cpu", proxy(emit)), failed]);
  return { session, close: () => worker.terminate() };
}
