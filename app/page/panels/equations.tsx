import type { JSX } from "preact";
import { type Change, change } from "../apply.ts";
import { keysAt, valueAt } from "../draft.ts";
import { loaded } from "../state.ts";
import { Adder, Section } from "../widgets/controls.tsx";
import { Field, Form, Mistake, mistakeAt } from "../widgets/field.tsx";
import { IconButton } from "../widgets/icon.tsx";
import { Boundaries } from "./boundary.tsx";

function Species({ name, only }: { name: string; only: boolean }): JSX.Element {
  const path = ["species", name];
  const error = mistakeAt(path);
  const remove = (
    <IconButton
      icon="close"
      label={`Remove the species ${name}`}
      disabled={only}
      onClick={() => change([path, undefined])}
    />
  );
  return (
    <Section title="Species" name={name} aside={remove}>
      <Mistake error={error?.place.path?.length === path.length ? error : undefined} />
      <Field label="Reaction f" of={name} path={[...path, "reaction"]} placeholder="0" />
      <Field label="Diffusion d" of={name} path={[...path, "diffusion"]} />
      <Field label="Initial value" of={name} path={[...path, "initial"]} />
      <Boundaries species={name} />
    </Section>
  );
}

function Velocity(): JSX.Element {
  const axes = [..."xyz"].slice(0, loaded.value?.bounds.min.length ?? 2);
  const withComponent = (axis: number, value: unknown): Change[] => {
    const components = axes.map((_, c) => (c === axis ? value : valueAt(["velocity", c])) ?? 0);
    return [[["velocity"], components.every((component) => component === 0) ? undefined : components]];
  };
  return (
    <Section title="Velocity" name="a">
      {axes.map((name, c) => (
        <Field
          key={name}
          label={`Along ${name}`}
          of="the velocity"
          path={["velocity", c]}
          placeholder="0"
          changes={(value) => withComponent(c, value)}
        />
      ))}
    </Section>
  );
}

export function EquationsPanel(): JSX.Element {
  const [species, parameters] = [keysAt(["species"]), keysAt(["parameters"])];
  const taken = [...species, ...parameters];
  return (
    <Form>
      <p class="formula" aria-label="The equation for each species u">
        ∂<i>u</i>/∂<i>t</i> + <b>a</b> · ∇<i>u</i> = ∇ · (<i>d</i> ∇<i>u</i>) + <i>f</i>
      </p>
      {species.map((name) => (
        <Species key={name} name={name} only={species.length === 1} />
      ))}
      <Velocity />
      <Section title="Species and parameters">
        <div class="chips">
          {parameters.map((name) => (
            <span key={name} class="chip removable">
              {name}
              <IconButton
                icon="close"
                label={`Remove the parameter ${name}`}
                onClick={() => change([["parameters", name], undefined])}
              />
            </span>
          ))}
        </div>
        <Adder what="parameter" taken={taken} onAdd={(name) => change([["parameters", name], 1])} />
        <Adder
          what="species"
          taken={taken}
          onAdd={(name) =>
            change([
              ["species", name],
              { diffusion: valueAt(["species", species[0], "diffusion"]) ?? 1, reaction: 0, initial: 0 },
            ])
          }
        />
        <p class="hint">
          Formulas may use x, y, z, t, pi, the species, the parameters, the usual functions and random().
        </p>
      </Section>
    </Form>
  );
}
