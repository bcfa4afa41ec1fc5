import type { Problem } from "../host/index.ts";
import type { Figure } from "./figure.ts";
import { solve } from "./runs.ts";

const ELEMENTS = 12;
const TURNS = 20;

/** A spot of height 1, turned once per unit of time. The Courant number is that of the rim and the mean element. */
function rotatingSpot(degree: number, courant: number): Problem {
  const stepsPerTurn = Math.round((Math.PI * ELEMENTS) / courant);
  return {
    geometry: { shape: "disk" },
    mesh: { degree, elements: ELEMENTS },
    species: { u: { diffusion: 0, initial: "exp(-((x - 0.3)^2 + y^2)/0.25^2)" } },
    velocity: ["-2*pi*y", "2*pi*x"],
    time: { end: TURNS, step: 1 / stepsPerTurn },
  };
}

/** Degree 1 is left out: neither a disk nor a flow without diffusion is solved with less than degree 2. */
export async function advection(): Promise<Figure> {
  const courants = [0.1, 1, 5];
  const turns = Array.from({ length: TURNS + 1 }, (_, turn) => turn);
  const table = [["Degree", ...courants.flatMap((courant) => [`C = ${courant}: range`, "Mass drift"])]];
  for (let degree = 2; degree <= 8; degree++) {
    const row = [`${degree}`];
    for (const courant of courants) {
      const snapshots = await solve(rotatingSpot(degree, courant), turns);
      const extremes = snapshots.flatMap((snapshot) => snapshot.range("u"));
      const drift = snapshots[TURNS].integral("u") / snapshots[0].integral("u") - 1;
      row.push(`${Math.min(...extremes).toFixed(3)} to ${Math.max(...extremes).toFixed(3)}`);
      row.push(`${Number((100 * drift).toPrecision(2))}%`);
    }
    table.push(row);
  }
  return { table };
}
