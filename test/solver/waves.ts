import type { Problem } from "../../host/index.ts";

export interface WaveSpecies {
  /** `none` is pure transport, and needs Dirichlet data where the flow enters. */
  diffusion?: "constant" | "position" | "nonlinear" | "matrix" | "none";
  /** `partial` is Dirichlet where the normal points left, and Robin elsewhere. */
  boundary?: "dirichlet" | "flux" | "robin" | "partial" | "closed";
  size?: number;
}

export interface WaveOptions extends Pick<Problem, "geometry" | "mesh" | "time" | "solver"> {
  dimension: number;
  species?: WaveSpecies[];
  /** In X, Y and Z, the coordinates less `origin` and over `length`. `U` is the first species over its size. */
  velocity?: string[];
  wavenumbers?: number[];
  frequency?: number;
  diffusivity?: number;
  origin?: number;
  length?: number;
}

const ANISOTROPY = [
  [1, 0.3, -0.2],
  [0.3, 0.6, 0.1],
  [-0.2, 0.1, 0.8],
];

/**
 * A problem on any flat domain, with sources and boundary data such that species `s` is exactly
 * size (2 + sin(k . X - frequency t + s)). The species are coupled in a ring, through a nonlinear reaction.
 */
export function waves(options: WaveOptions): Problem {
  const { dimension, species = [{}], velocity, frequency = 1, diffusivity = 0.1, origin = 0, length = 1 } = options;
  const axes = ["x", "y", "z"].slice(0, dimension);
  const k = (options.wavenumbers ?? [1.5, -1, 0.7]).slice(0, dimension);
  const scaled = (text: string) => text.replace(/[XYZ]/g, (axis) => `((${axis.toLowerCase()} - ${origin})/${length})`);
  const dot = (numbers: number[], terms: string[]) => `(${numbers.map((n, c) => `(${n})*(${terms[c]})`).join(" + ")})`;
  const phase = (s: number) => scaled(`(${dot(k, ["X", "Y", "Z"])} - ${frequency}*t + ${s})`);
  const wave = (s: number) => `(2 + sin${phase(s)})`;
  const unit = (s: number) => `(u${s}/${species[s].size ?? 1})`;

  const entries = species.map(({ diffusion = "constant", boundary = "dirichlet", size = 1 }, s) => {
    const [sin, cos] = [`sin${phase(s)}`, `cos${phase(s)}`];
    const matrix = axes.map((_, i) =>
      axes.map((_, j) => (diffusion === "matrix" ? ANISOTROPY[i][j] : Number(i === j))),
    );
    const turned = matrix.map((row) => row.reduce((sum, entry, j) => sum + entry * k[j], 0));
    const squared = turned.reduce((sum, entry, j) => sum + entry * k[j], 0);
    const [given, exact, slope] = {
      constant: ["1", "1", "0"],
      matrix: ["1", "1", "0"],
      none: ["0", "0", "0"],
      position: [scaled("(1 + X^2)"), scaled("(1 + X^2)"), scaled(`2*X*(${k[0]})`)],
      nonlinear: [`(${unit(s)}^2/4)`, `(${wave(s)}^2/4)`, `${squared}*${wave(s)}/2*${cos}`],
    }[diffusion];
    const divergence = `${diffusivity}*(${slope}*${cos} - ${squared}*${exact}*${sin})`;
    const carried = velocity ? scaled(dot(k, velocity)).replaceAll("U", wave(0)) : "0";
    const next = (s + 1) % species.length;
    const coupling = `(${unit(next)} - ${wave(next)})/2 - (${unit(s)}^2 - ${wave(s)}^2)/4`;
    const flux = `${size * diffusivity * length}*${exact}*${cos}*${dot(turned, ["nx", "ny", "nz"])}`;
    const conditions = {
      dirichlet: { dirichlet: `${size}*${wave(s)}` },
      flux: { flux },
      robin: { robin: { coefficient: 2 * length, ambient: `${size}*${wave(s)} + ${flux}/${2 * length}` } },
    };
    const all =
      boundary === "partial"
        ? [{ ...conditions.dirichlet, where: "nx < -0.3" }, conditions.robin]
        : boundary !== "closed" && conditions[boundary];
    const d = diffusivity * length ** 2;
    return [
      `u${s}`,
      {
        diffusion: diffusion === "matrix" ? matrix.map((row) => row.map((entry) => d * entry)) : `${d}*${given}`,
        reaction: `${size}*((${carried} - ${frequency})*${cos} - ${divergence} + ${coupling})`,
        initial: `${size}*${wave(s)}`,
        exact: `${size}*${wave(s)}`,
        ...(all && { boundary: { all } }),
      },
    ];
  });
  const { geometry, mesh, time, solver } = options;
  return {
    geometry,
    mesh,
    species: Object.fromEntries(entries),
    ...(velocity && { velocity: velocity.map((part) => `${length}*(${scaled(part).replaceAll("U", unit(0))})`) }),
    time,
    ...(solver && { solver }),
  };
}
