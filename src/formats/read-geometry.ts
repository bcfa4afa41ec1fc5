import { InputError } from "../errors.ts";
import type { PatchesInput } from "../geometry/types.ts";
import { checkFileSize } from "./budget.ts";
import { detectFormat } from "./detect.ts";
import { readGeomdl } from "./geomdl.ts";
import { readGeoPdes } from "./geopdes.ts";
import { gunzip } from "./gzip.ts";
import { readIges } from "./iges.ts";
import { decodeText } from "./text.ts";

/**
 * The patches of a G+Smo, GeoPDEs, geomdl, IGES or Rhino file, which may be gzipped. The format is recognised by
 * content: `fileName` only serves messages. What cannot be read whole and exactly is an InputError.
 */
export async function readGeometry(bytes: Uint8Array, fileName?: string): Promise<PatchesInput> {
  try {
    checkFileSize(bytes.length);
    return await readByContent(bytes, false);
  } catch (error) {
    throw error instanceof InputError ? error.within({ file: fileName }) : error;
  }
}

async function readByContent(bytes: Uint8Array, unpacked: boolean): Promise<PatchesInput> {
  switch (detectFormat(bytes)) {
    case "gzip":
      if (unpacked) throw new InputError("The file was gzipped twice. Unpack it first.");
      return readByContent(await gunzip(bytes), true);
    case "rhino":
      return (await import("./rhino.ts")).readRhino(bytes);
    case "gismo":
      return (await import("./gismo.ts")).readGismo(decodeText(bytes));
    case "geomdl":
      return readGeomdl(decodeText(bytes));
    case "iges":
      return readIges(decodeText(bytes));
    case "geopdes":
      return readGeoPdes(decodeText(bytes));
    case undefined:
      throw new InputError(
        bytes.length === 0
          ? "The file is empty."
          : "This is not a known geometry format. Use G+Smo XML, GeoPDEs text, geomdl JSON, IGES or Rhino .3dm.",
      );
  }
}
