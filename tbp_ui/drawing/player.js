// This runs the saved report's clock. Its data is in the file, packed, and nothing is fetched.

import { Aprons } from "./apron.js";
import { fromBase64, setText } from "./dom.js";
import { LoadGrid } from "./loads.js";
import { clamp, hhmm } from "./numbers.js";
import { Terms } from "./terms.js";

function unpack(text) {
  const packed = new Blob([fromBase64(text)]).stream();
  return new Response(packed.pipeThrough(new DecompressionStream("gzip"))).json();
}

async function startPlayer() {
  const byId = (id) => document.getElementById(id);
  const data = await unpack(byId("played").textContent);
  window.tbpTerms = new Terms(data.terms);
  window.tbpTerms.explain(document.querySelector("main"));
  const [aprons, loads] = [new Aprons(byId("aprons")), new LoadGrid(byId("loads"))];
  const [slider, play] = [byId("minute"), byId("play")];
  let [time, frame] = [data.peak, 0];
  const show = (to) => {
    time = clamp(to, data.start, data.end);
    Object.assign(slider, { value: Math.floor(time), ariaValueText: hhmm(time) });
    setText(byId("face"), hhmm(time));
    aprons.set(time);
    const charts = data.charts[Math.floor((time - data.start) / data.every)];
    if (charts.now !== loads.data?.now) loads.show({ ...data.look, ...charts });
  };
  const pause = () => {
    cancelAnimationFrame(frame);
    frame = 0;
    setText(play, "Play");
  };
  const run = (before) => {
    frame = requestAnimationFrame(() => {
      const now = performance.now();
      show(time + (Math.min(250, now - before) / 1000) * Number(byId("speed").value));
      if (time < data.end) run(now);
      else pause();
    });
  };
  play.onclick = () => {
    if (frame) {
      pause();
      return show(Math.floor(time));
    }
    if (time >= data.end) show(data.start);
    setText(play, "Pause");
    run(performance.now());
  };
  Object.assign(slider, { min: data.start, max: data.end });
  slider.oninput = () => show(Number(slider.value));
  byId("stills").remove();
  byId("moving").hidden = false;
  aprons.show(data.apron);
  show(time);
}

startPlayer();
