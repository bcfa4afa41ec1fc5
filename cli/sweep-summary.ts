import { MorphigaError } from "../host/index.ts";
import type { Sweep, SweepMember } from "../host/studies.ts";
import { formatCount, formatNumber, formatTable } from "./format.ts";
import { formatNotes } from "./study.ts";
import { printJson, printResult } from "./terminal.ts";

/** More are left to `--json` and the CSV. */
const LISTED = { members: 100, messages: 3 };

function formatSweep({ problem, members }: Sweep): string {
  const failed = members.filter(({ error }) => error !== undefined);
  const unresolved = members.filter(({ warning }) => warning);
  const headline = `${formatCount(members.length, "member")}: ${failed.length} failed, ${unresolved.length} not resolved by the mesh.`;
  if (members.length === 0) return headline;
  const names = Object.keys(problem.species);
  const row = ({ number, parameters, species, warning }: SweepMember): string[] => [
    String(number),
    ...Object.values(parameters).map((value) => formatNumber(value)),
    species ? (warning ? "unresolved" : "ok") : "failed",
    ...Object.values(species ?? {}).flatMap(({ min, max }) => [formatNumber(min, 4), formatNumber(max, 4)]),
  ];
  const table = formatTable([
    [
      "member",
      ...Object.keys(members[0].parameters),
      "status",
      ...names.flatMap((name) => [`${name} min`, `${name} max`]),
    ],
    ...members.slice(0, LISTED.members).map(row),
  ]);
  const messages = [...failed.slice(0, LISTED.messages), ...unresolved.slice(0, 1)].map(
    ({ number, error, warning }) => `Member ${number}: ${error ?? warning}`,
  );
  const cut = members.length > LISTED.members || failed.length + unresolved.length > messages.length;
  return [
    headline,
    table,
    ...formatNotes(messages),
    ...(cut ? ["--json and the CSV give all members and messages."] : []),
  ].join("\n\n");
}

export function printSweep(sweep: Sweep, json = false, more: object = {}): void {
  if (json) printJson({ ...more, members: sweep.members.map((member) => ({ ...member, pictures: undefined })) });
  else printResult(formatSweep(sweep));
}

/** That some members fail is a result. That all do is a failure. */
export function requireSurvivor({ members }: Sweep): void {
  if (members.length > 0 && members.every(({ error }) => error !== undefined))
    throw new MorphigaError(`every member failed. The first: ${members[0].error}`);
}
