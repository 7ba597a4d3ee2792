// A grid of Plotly charts that are updated in place. st.plotly_chart remounts on every change,
// which flickers and loses the zoom.

const CONFIG = {
  displayModeBar: false,
  showSendToCloud: false,
  doubleClick: false,
  showTips: false,
  showAxisDragHandles: false,
};

const RETRY_MS = 2000;

// A dropped connection must not leave the charts blank for good, so it tries until it has it.
function loadPlotly(path) {
  window.tbpPlotly ??= new Promise((resolve) => {
    const fetchScript = () => {
      const script = add(document.head, "script", { src: new URL(path, location.href) });
      script.onload = () => resolve(window.Plotly);
      script.onerror = () => {
        script.remove();
        setTimeout(fetchScript, RETRY_MS);
      };
    };
    fetchScript();
  });
  return window.tbpPlotly;
}

class Charts {
  constructor(parent) {
    this.root = add(parent, "div", { className: "tbp-charts" });
    this.cards = new Map();
    this.zoom = null;
    this.resizing = new ResizeObserver(() => this.paint());
    this.resizing.observe(this.root);
    // A chart out of sight is painted when it comes near.
    this.watching = new IntersectionObserver(() => this.paint(), { rootMargin: "20px" });
    // Repainting in the middle of a drag would cancel the zoom.
    this.root.addEventListener("pointerdown", (event) => {
      if (!event.target.closest(".plot")) return;
      this.dragging = true;
      const done = new AbortController();
      const release = () => {
        done.abort();
        setTimeout(() => {
          this.dragging = false;
          this.paint();
        }, 60);
      };
      for (const name of ["pointerup", "pointercancel"]) {
        addEventListener(name, release, { signal: done.signal, capture: true });
      }
    });
  }

  update({ data, setTriggerValue }) {
    if (data.view !== this.data?.view) this.zoom = null;
    this.data = data;
    this.trigger = setTriggerValue;
    this.show();
  }

  async show() {
    const { data } = this;
    this.root.style.setProperty("--columns", data.columns);
    const ids = new Set(data.charts.map((chart) => chart.id));
    for (const [id, card] of this.cards) {
      if (ids.has(id)) continue;
      this.plotly?.purge(card.plot);
      this.watching.unobserve(card.box);
      card.box.remove();
      this.cards.delete(id);
    }
    for (const chart of data.charts) {
      const card = this.cards.get(chart.id) ?? this.addCard(chart.id);
      setText(card.title, chart.title);
      setText(card.note, chart.note);
      card.note.title = chart.note;
      card.note.dataset.tone = chart.tone;
      card.plot.style.height = data.height;
      card.plot.ariaLabel = `${chart.title}: ${chart.note}`;
    }
    this.plotly = await loadPlotly(data.library);
    this.paint();
  }

  addCard(id) {
    const box = add(this.root, "figure");
    const head = add(box, "figcaption");
    const card = { box, title: add(head, "strong"), note: add(head, "span") };
    card.reset = add(head, "button", { textContent: "Reset zoom", hidden: true });
    card.reset.onclick = () => this.setZoom(null);
    card.plot = add(box, "div", { className: "plot", role: "img" });
    this.cards.set(id, card);
    this.watching.observe(box);
    return card;
  }

  setZoom(range) {
    this.zoom = range;
    this.paint();
  }

  paint() {
    if (!this.root.isConnected) return this.dispose();
    if (!this.plotly || this.dragging) return;
    const theme = getComputedStyle(this.root);
    const colours = ["--st-text-color", "--st-background-color"];
    const themed = Object.fromEntries(colours.map((c) => [`var(${c})`, theme.getPropertyValue(c)]));
    const font = { family: theme.fontFamily, size: 11, color: themed["var(--st-text-color)"] };
    // Measure everything before painting anything, or each chart forces a layout of its own.
    const places = this.data.charts.map(({ id }) =>
      this.cards.get(id).plot.getBoundingClientRect(),
    );
    this.data.charts.forEach((chart, at) => {
      const card = this.cards.get(chart.id);
      const { width, height, top, bottom } = places[at];
      const inSight = bottom > -20 && top < innerHeight + 20;
      const look = JSON.stringify([chart.figure, width, height, this.zoom, font]);
      card.reset.hidden = !this.zoom;
      if (look === card.look || !width || (card.look && !inSight)) return;
      const { data, layout } = JSON.parse(JSON.stringify(chart.figure), (key, value) =>
        key.endsWith("color") && Object.hasOwn(themed, value) ? themed[value] : value,
      );
      Object.assign(layout, { width, height, font });
      for (const [axis, range] of Object.entries(this.zoom ?? {})) {
        layout[axis] = { ...layout[axis], range: [...range], autorange: false, tickmode: "auto" };
      }
      this.plotly.react(card.plot, data, layout, CONFIG);
      if (!card.look) this.listen(card.plot);
      card.look = look;
    });
  }

  listen(plot) {
    plot.on("plotly_relayout", (change) => {
      const zoom = {};
      for (const axis of ["xaxis", "yaxis"]) {
        const range = [0, 1].map((end) => change[`${axis}.range[${end}]`]);
        if (!range.includes(undefined)) zoom[axis] = range;
      }
      if (Object.keys(zoom).length) this.setZoom({ ...this.zoom, ...zoom });
    });
    plot.on("plotly_doubleclick", () => this.setZoom(null));
    plot.on("plotly_click", ({ points }) => {
      const pick = points.find((point) => point.customdata != null);
      if (pick) this.trigger("pick", pick.customdata);
    });
  }

  dispose() {
    this.resizing.disconnect();
    this.watching.disconnect();
    for (const card of this.cards.values()) this.plotly?.purge(card.plot);
  }
}

export default keepAlive(Charts);
