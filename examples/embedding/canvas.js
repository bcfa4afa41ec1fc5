import { createSimulation } from "morphiga";
import { createRenderer } from "morphiga/renderer";

const simulation = await createSimulation({
  geometry: { shape: "sphere", radius: 1 },
  mesh: { degree: 3, elements: 8 },
  parameters: { d: 0.02 },
  species: { u: { diffusion: "d", initial: 0 } },
  time: { end: 10, step: 0.05 },
});
await simulation.setField("u", ([x, y]) => x * y);

const canvas = document.querySelector("canvas");
const renderer = createRenderer(simulation, canvas, { colourMap: "diverging", range: [-0.5, 0.5], mesh: true });
canvas.onpointermove = (event) => event.buttons && renderer.orbit(event.movementX, event.movementY);
document.querySelector("input").oninput = ({ target }) => simulation.setParameters({ d: target.valueAsNumber });

async function frame() {
  await simulation.step();
  await renderer.draw();
  const [value] = await simulation.sample("u", [[0.6, 0.8, 0]]);
  document.querySelector("output").value = `u = ${value.toFixed(4)} at t = ${simulation.time.toFixed(2)}`;
  requestAnimationFrame(frame);
}
await frame();
