// The saved report's clock. Its data is in the file, packed, and nothing is fetched.

async function unpack(text) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return JSON.parse(await new Response(stream).text());
}

async function startPlayer() {
  const part = (id) => document.getElementById(id);
  const data = await unpack(part("played").textContent);
  window.tbpTerms = new Terms(data.terms);
  window.tbpTerms.explain(document.querySelector("main"));
  const [aprons, loads] = [new Aprons(part("aprons")), new LoadGrid(part("loads"))];
  const [slider, play] = [part("minute"), part("play")];
  let [time, frame] = [data.peak, 0];
  const show = (to) => {
    time = clamp(to, data.start, data.end);
    Object.assign(slider, { value: Math.floor(time), ariaValueText: hhmm(time) });
    setText(part("face"), hhmm(time));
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
      show(time + (Math.min(250, now - before) / 1000) * Number(part("speed").value));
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
  part("waiting").remove();
  aprons.show(data.apron);
  show(time);
}

startPlayer();
