// Prints the JSON Schema of problem files: npx deno run scripts/problem-schema.ts > schema/problem.schema.json
import { type JsonSchema, toJsonSchema } from "@valibot/to-json-schema";
import type * as v from "valibot";
import { problemSchema } from "../src/problem/schema.ts";

function convert(schema: v.GenericSchema): JsonSchema {
  const { $schema, ...converted } = toJsonSchema(schema, {
    typeMode: "output",
    ignoreActions: ["finite"],
    // Nothing here is recursive, so choices are written in place instead of as references.
    overrideSchema: ({ valibotSchema }) =>
      valibotSchema.type === "lazy"
        ? convert((valibotSchema as v.LazySchema<v.GenericSchema>).getter(undefined))
        : undefined,
  });
  return { ...converted, $defs: undefined };
}

export function problemJsonSchema(): unknown {
  const header = { $schema: "http://json-schema.org/draft-07/schema#", title: "Morphiga problem" };
  return { ...header, allowComments: true, allowTrailingCommas: true, ...convert(problemSchema()) };
}

if (import.meta.main) console.log(JSON.stringify(problemJsonSchema(), undefined, 2));
