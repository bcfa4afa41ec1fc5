// Options that several subcommands share.
import { InvalidArgumentError, Option } from "commander";
import type { SimulationOptions } from "../host/index.ts";

export interface CommonOptions {
  backend: NonNullable<SimulationOptions["backend"]>;
  set?: string[];
  out?: string;
  overwrite?: boolean;
  json?: boolean;
}

export function backendOption(): Option {
  return new Option("--backend <name>", "gpu never falls back; auto takes a graphics card, or else the CPU")
    .choices(["auto", "gpu", "cpu"])
    .default("auto");
}

export function setOption(): Option {
  return new Option("--set <key=value>", "change the problem, as in time.step=0.002; may be repeated").argParser(
    (assignment: string, earlier: string[] = []) => [...earlier, assignment],
  );
}

/** `contents` completes "write ... into this folder". */
export function outOption(contents: string): Option {
  return new Option("--out <folder>", `write ${contents} into this folder`).argParser((folder: string) => {
    // Commander takes whatever follows as the value, even another option.
    if (folder === "" || folder.startsWith("--")) throw new InvalidArgumentError("Name a folder.");
    return folder;
  });
}

export function overwriteOption(): Option {
  return new Option("--overwrite", "replace earlier results in that folder; other files stay");
}

export function jsonOption(): Option {
  return new Option("--json", "print one JSON object in place of the summary");
}

export function positiveNumber(text: string): number {
  const value = Number(text);
  if (!(value > 0 && Number.isFinite(value))) throw new InvalidArgumentError("Give a number above 0.");
  return value;
}
