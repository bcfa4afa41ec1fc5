// The entry "morphiga/element": <morphiga-view>, a running problem in anyone's page.
export { defineMorphigaView, type MorphigaView } from "./view/define.ts";
export type {
  BrushSettings,
  Loaded,
  LoadOptions,
  Measurement,
  Status,
  ViewEvents,
  ViewSettings,
} from "./view/types.ts";
