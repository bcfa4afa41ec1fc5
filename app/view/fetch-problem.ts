import { InputError, type Problem } from "../../host/index.ts";

export async function fetchBytes(url: URL | string): Promise<Uint8Array> {
  const refuse = (why: string): never => {
    throw new InputError(`cannot be read: ${why}`, { file: String(url) });
  };
  const response = await fetch(url).catch((error: Error) => refuse(error.message));
  return response.ok ? new Uint8Array(await response.arrayBuffer()) : refuse(`the server answered ${response.status}`);
}

/** Checks the keys, makes numbers of quoted ones, and reads a geometry file, which a worker could not find. */
export async function completeProblem(source: Problem | URL): Promise<Problem> {
  const { readGeometry, readProblem } = await import("../../host/formats.ts");
  const fetched = source instanceof URL;
  let problem: Problem;
  try {
    ({ problem } = fetched
      ? readProblem(await fetchBytes(source), source.href)
      : readProblem(JSON.stringify(source) ?? ""));
  } catch (error) {
    if (fetched || !(error instanceof InputError)) throw error;
    throw new InputError(error.reason, { path: error.place.path, offset: error.place.offset });
  }
  if (!("file" in problem.geometry)) return problem;
  const { file } = problem.geometry;
  const bytes = await fetchBytes(new URL(file, fetched ? source : document.baseURI));
  return { ...problem, geometry: await readGeometry(bytes, file) };
}
