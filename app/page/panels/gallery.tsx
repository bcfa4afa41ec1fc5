import type { JSX } from "preact";
import { type Example, EXAMPLES } from "../examples.ts";
import { openExample } from "../open.ts";
import { exampleName } from "../state.ts";
import { Section } from "../widgets/controls.tsx";

/** On a phone the picture is above the gallery. */
function choose(example: Example): Promise<void> {
  scrollTo(0, 0);
  return openExample(example);
}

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
                onClick={() => choose(example)}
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
