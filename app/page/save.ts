import type { Picture } from "../../host/output.ts";
import { selfContainedText } from "./apply.ts";
import { currentFragment } from "./open.ts";
import { notify, running, view } from "./state.ts";

/** The problem's name gives only plain letters and digits to a file's. */
export function download(
  data: Uint8Array | ArrayBuffer | string,
  extension: string,
  type = "application/octet-stream",
): void {
  const words =
    running
      .peek()
      ?.name?.toLowerCase()
      .match(/[a-z\d]+/g) ?? [];
  const link = document.createElement("a");
  link.download = `${["morphiga", ...words].join("-").slice(0, 80)}.${extension}`;
  link.href = URL.createObjectURL(new Blob([data as BlobPart], { type }));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export async function savePicture(picture: Promise<Picture>): Promise<void> {
  const [{ encodePng }, pixels] = await Promise.all([import("../../host/output.ts"), picture]);
  download(encodePng(pixels), "png", "image/png");
}

export const saveVtk = async (): Promise<void> => download(await view.vtk(), "vtu");
export const saveCheckpoint = async (): Promise<void> => download(await view.checkpoint(), "morphiga");
export const saveProblem = (): void => download(selfContainedText(), "jsonc", "application/json");

export async function share(): Promise<void> {
  history.replaceState(null, "", await currentFragment());
  const link = location.origin + location.pathname + location.hash;
  const copied = await navigator.clipboard?.writeText(link).then(
    () => true,
    () => false,
  );
  const text = copied
    ? "The link is copied. It holds the whole problem."
    : "Copy the link from the address bar. It holds the whole problem.";
  notify({ topic: "share", tone: "info", text });
}
