// This grid of Plotly charts is updated in place. st.plotly_chart remounts on every change, which
// flickers and loses the zoom.

import { add } from "../drawing/dom.js";
import { Figure } from "../drawing/figure.js";
import { asComponent } from "./component.js";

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
    this.figures = new Map();
    this.zoom = null;
    this.sizeObserver = new ResizeObserver(() => this.paint());
    this.sizeObserver.observe(this.root);
    // A chart out of sight is painted when it comes near.
    this.sightObserver = new IntersectionObserver(() => this.paint(), { rootMargin: "20px" });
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

  async update(data) {
    if (data.view !== this.data?.view) this.zoom = null;
    this.data = data;
    this.root.style.setProperty("--columns", data.columns);
    const ids = new Set(data.charts.map((chart) => chart.id));
    for (const [id, figure] of this.figures) {
      if (ids.has(id)) continue;
      this.plotly?.purge(figure.plot);
      this.sightObserver.unobserve(figure.box);
      figure.box.remove();
      this.figures.delete(id);
    }
    for (const chart of data.charts) {
      const figure = this.figures.get(chart.id) ?? this.addFigure(chart.id);
      figure.caption(chart);
      figure.plot.style.height = data.height;
    }
    this.plotly = await loadPlotly(data.library);
    this.paint();
  }

  addFigure(id) {
    const figure = new Figure(this.root, () => this.setZoom(null));
    this.figures.set(id, figure);
    this.sightObserver.observe(figure.box);
    return figure;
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
      this.figures.get(id).plot.getBoundingClientRect(),
    );
    this.data.charts.forEach((chart, at) => {
      const figure = this.figures.get(chart.id);
      const { width, height, top, bottom } = places[at];
      const inSight = bottom > -20 && top < innerHeight + 20;
      const signature = JSON.stringify([chart.figure, width, height, this.zoom, font]);
      figure.reset.hidden = !this.zoom;
      if (signature === figure.signature || !width || (figure.signature && !inSight)) return;
      const { data, layout } = JSON.parse(JSON.stringify(chart.figure), (key, value) =>
        key.endsWith("color") && Object.hasOwn(themed, value) ? themed[value] : value,
      );
      Object.assign(layout, { width, height, font });
      for (const [axis, range] of Object.entries(this.zoom ?? {})) {
        layout[axis] = { ...layout[axis], range: [...range], autorange: false, tickmode: "auto" };
      }
      this.plotly.react(figure.plot, data, layout, CONFIG);
      if (!figure.signature) this.listen(figure.plot);
      figure.signature = signature;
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
    this.sizeObserver.disconnect();
    this.sightObserver.disconnect();
    for (const figure of this.figures.values()) this.plotly?.purge(figure.plot);
  }
}

export default asComponent(Charts);
