import type { JSX } from "preact";
import { EXAMPLES } from "../examples.ts";
import { openExample } from "../open.ts";
import { exampleName } from "../state.ts";
import { Section } from "../widgets/controls.tsx";

export function Gallery(): JSX.Element {
  return (
    <>
      {[...new Set(EXAMPLES.map(({ group }) => group))].map((group) => (
        <Section key={group} title={group}>
          <div class="cards">
            {EXAMPLES.filter((example) => example.group === group).map((example) => (
              <button
                key={example.name}
                class="card"
                title={example.description}
                aria-current={example.name === exampleName.value}
                onClick={() => openExample(example)}
              >
                <img src={example.thumbnail} alt="" loading="lazy" />
                <span>{example.title}</span>
              </button>
            ))}
          </div>
        </Section>
      ))}
    </>
  );
}
