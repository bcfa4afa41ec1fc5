import type { Discretisation } from "../src/discretisation/discretisation.ts";
import { lawExpressions } from "../src/discretisation/physics.ts";
import { HostConstants } from "../src/expression/hoist.ts";
import type { Expression } from "../src/expression/tree.ts";

/**
 * The problem's expressions as the device evaluates them. A member's constants are a run of vec4f in the stage's
 * uniforms: per group the stiffness' factor, per group the same for the preconditioner, and then the hoisted values.
 */
export class DevicePhysics {
  readonly constants: HostConstants;
  readonly reactions: Expression[];
  readonly diffusions: Expression[][];
  readonly velocity?: Expression[];
  /** By species and condition. */
  readonly laws: Expression[][][];
  /** In vec4f. */
  readonly firstHoisted: number;
  readonly constantsPerMember: number;

  constructor({ physics, scaling }: Discretisation, groups: number) {
    this.constants = new HostConstants(scaling.origin);
    const split = (expressions: Expression[]): Expression[] => expressions.map((one) => this.constants.split(one));
    this.reactions = split(physics.reactions);
    this.diffusions = physics.diffusions.map(({ entries }) => split(entries));
    this.velocity = physics.velocity && split(physics.velocity);
    this.laws = physics.laws.map((list) => list.map((one) => split(lawExpressions(one))));
    this.firstHoisted = 2 * groups;
    this.constantsPerMember = this.firstHoisted + Math.ceil(this.constants.count / 4);
  }
}
