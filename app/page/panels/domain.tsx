import type { JSX } from "preact";
import { change } from "../apply.ts";
import { valueAt } from "../draft.ts";
import { currentPatches, replaceGeometry, SHAPE_KEYS, shapeLikeDomain, type ShapeName } from "../geometry.ts";
import { attempt, changeSettings, loaded, settings } from "../state.ts";
import { Section, Select, Toggle } from "../widgets/controls.tsx";
import { Field, Form } from "../widgets/field.tsx";
import { OpenButton } from "../widgets/open-button.tsx";

const SHAPES = Object.keys(SHAPE_KEYS) as ShapeName[];
const SCHEMES = [
  ["bdf2", "BDF2"],
  ["sbdf2", "SBDF2"],
  ["strang", "Strang splitting"],
] as const;

const capitalised = (word: string): string => (word === "lshape" ? "L-shape" : word[0].toUpperCase() + word.slice(1));

function Periodicity({ count }: { count: number }): JSX.Element {
  const path = ["geometry", "periodic"];
  const axes = [..."xyz"].slice(0, count);
  const joined = [valueAt(path)].flat();
  const toggle = (axis: string, on: boolean): unknown =>
    change([path, axes.filter((each) => (each === axis ? on : joined.includes(each)))]);
  return (
    <div class="row">
      <span>Periodic</span>
      <div class="chips">
        {axes.map((axis) => (
          <Toggle
            key={axis}
            label={`along ${axis}`}
            value={joined.includes(axis)}
            onChange={(on) => toggle(axis, on)}
          />
        ))}
      </div>
    </div>
  );
}

function Shape(): JSX.Element {
  const shape = SHAPES.find((name) => name === valueAt(["geometry", "shape"]));
  const file = valueAt(["geometry", "file"]);
  const count = currentPatches.value?.patches.length;
  const own = typeof file === "string" ? file : `${count} NURBS ${count === 1 ? "patch" : "patches"}`;
  const options = [
    ...(shape ? [] : [["own", own] as const]),
    ...SHAPES.map((name) => [name, capitalised(name)] as const),
  ];
  const choose = (name: ShapeName | "own"): unknown =>
    name !== "own" && attempt(() => replaceGeometry(shapeLikeDomain(name), shapeLikeDomain(name)));
  const boxDimension = ["interval", "rectangle", "box"].indexOf(shape ?? "") + 1;
  return (
    <Section title="Geometry">
      <Select label="Shape" value={shape ?? "own"} options={options} onChange={choose} />
      {shape && SHAPE_KEYS[shape].map((key) => <Field key={key} label={capitalised(key)} path={["geometry", key]} />)}
      {boxDimension > 0 && <Periodicity count={boxDimension} />}
      <OpenButton label="Open a geometry file" />
      <p class="hint">Or drop one on the page: G+Smo, GeoPDEs, geomdl, IGES or Rhino. It stays on this machine.</p>
    </Section>
  );
}

function Time(): JSX.Element {
  const fixed = valueAt(["time", "step"]) !== undefined;
  const chooseStepping = (kind: "fixed" | "adaptive"): unknown =>
    change(
      [["time", "step"], kind === "fixed" ? Number(valueAt(["time", "end"])) / 2000 || 0.01 : undefined],
      [["time", "tolerance"], kind === "fixed" ? undefined : 1e-4],
    );
  return (
    <Section title="Time">
      <Select
        label="Scheme"
        value={SCHEMES.find(([name]) => name === valueAt(["time", "scheme"]))?.[0] ?? "bdf2"}
        options={SCHEMES}
        onChange={(scheme) => change([["time", "scheme"], scheme])}
      />
      <Select
        label="Steps"
        value={fixed ? "fixed" : "adaptive"}
        options={[
          ["fixed", "Fixed"],
          ["adaptive", "Adaptive"],
        ]}
        onChange={chooseStepping}
      />
      {fixed ? (
        <Field key="step" label="Step" path={["time", "step"]} changes={(step) => [[["time", "step"], step ?? ""]]} />
      ) : (
        <Field key="tolerance" label="Tolerance" path={["time", "tolerance"]} placeholder="1e-5" />
      )}
      <Field label="End time" path={["time", "end"]} />
      <Toggle
        label="Pause at the end time"
        value={settings.value.stopAtEnd ?? false}
        onChange={(stopAtEnd) => changeSettings({ stopAtEnd })}
      />
    </Section>
  );
}

export function DomainPanel(): JSX.Element {
  const unknowns = loaded.value && (
    <span class="hint">{loaded.value.dofs.toLocaleString("en")} unknowns per species</span>
  );
  return (
    <Form>
      <Shape />
      <Section title="Mesh" aside={unknowns}>
        <Field label="Degree" path={["mesh", "degree"]} placeholder="3" />
        <Field label="Elements" path={["mesh", "elements"]} placeholder="per direction" />
      </Section>
      <Time />
    </Form>
  );
}
