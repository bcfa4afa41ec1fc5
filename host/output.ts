// The entry "morphiga/output": pictures, and files for other programs. Nothing here touches a disk or a page.
export { type CsvCell, csvRow, historyHeader, historyRow } from "../src/export/csv.ts";
export { safeFileName } from "../src/export/file-name.ts";
export { encodePvd, encodeVtu, type VtuOptions } from "../src/export/vtk.ts";
export type { View } from "../src/picture/camera.ts";
export type { Picture } from "../src/picture/canvas.ts";
export { COLOUR_MAPS, type ColourMapName, colourTable } from "../src/picture/colours.ts";
export { contactSheet } from "../src/picture/contact-sheet.ts";
export { drawMesh, type MeshSource } from "../src/picture/draw-mesh.ts";
export { drawField, type FieldOptions } from "../src/picture/field.ts";
export type { MeshOptions } from "../src/picture/mesh.ts";
export { drawPlot, type PlotAxis, type PlotOptions, type Series } from "../src/picture/plot.ts";
export { encodePng, type PngOptions } from "../src/picture/png.ts";
