import type { JSX } from "preact";
import { change } from "../apply.ts";
import { isObject, keysAt, type Path, valueAt } from "../draft.ts";
import { boundaryNames } from "../geometry.ts";
import { Select } from "../widgets/controls.tsx";
import { Field, Mistake, mistakeAt } from "../widgets/field.tsx";

const FRESH = {
  none: undefined,
  dirichlet: { dirichlet: 0 },
  flux: { flux: 0 },
  robin: { robin: { coefficient: 1, ambient: 0 } },
};

type Kind = keyof typeof FRESH;

function Condition({ path, species, name }: { path: Path; species: string; name: string }): JSX.Element {
  const written = valueAt(path);
  const kind = (["dirichlet", "flux", "robin"] as const).find((key) => isObject(written) && key in written) ?? "none";
  const of = `${species} on ${name}`;
  const options: [Kind, string][] = [
    ["none", name === "all" ? "Zero flux" : "The default"],
    ["dirichlet", "Fixed value (Dirichlet)"],
    ["flux", "Inward flux (Neumann)"],
    ["robin", "Exchange (Robin)"],
  ];
  const choose = (next: Kind): unknown =>
    change([path, FRESH[next] && { ...FRESH[next], where: valueAt([...path, "where"]) }]);
  const error = mistakeAt(path);
  return (
    <div class="condition">
      <Select label={name === "all" ? "By default" : name} value={kind} options={options} onChange={choose} />
      <Mistake error={error?.place.path?.length === path.length ? error : undefined} />
      {kind === "dirichlet" && (
        <Field label="Value" of={of} path={[...path, kind]} changes={(value) => [[[...path, kind], value ?? ""]]} />
      )}
      {kind === "flux" && (
        <Field label="Flux" of={of} path={[...path, kind]} changes={(value) => [[[...path, kind], value ?? ""]]} />
      )}
      {kind === "robin" && <Field label="Coefficient" of={of} path={[...path, kind, "coefficient"]} />}
      {kind === "robin" && <Field label="Ambient" of={of} path={[...path, kind, "ambient"]} />}
      {kind !== "none" && <Field label="Where" of={of} path={[...path, "where"]} placeholder="all along it" />}
    </div>
  );
}

export function Boundaries({ species }: { species: string }): JSX.Element {
  const path = ["species", species, "boundary"];
  const given = keysAt(path);
  const names = new Set(["all", ...boundaryNames.value, ...given]);
  return (
    <details open={given.length > 0 || undefined}>
      <summary>Boundary conditions{given.length === 0 && <span class="hint"> · zero flux</span>}</summary>
      {[...names].flatMap((name) => {
        const written = valueAt([...path, name]);
        const paths =
          Array.isArray(written) && written.length > 0 ? written.map((_, i) => [...path, name, i]) : [[...path, name]];
        return paths.map((each) => <Condition key={each.join()} path={each} species={species} name={name} />);
      })}
    </details>
  );
}
