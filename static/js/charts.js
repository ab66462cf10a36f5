// Draws each {% chart %}. Plotly is large, so it loads only on pages that have one.
(() => {
  const plotlyUrl = document.currentScript.dataset.plotly;
  // Plotly's own toolbar is in English and offers to send the chart to a cloud.
  const config = { responsive: true, displayModeBar: false, displaylogo: false, showSendToCloud: false, showTips: false };
  let loading;

  function loadPlotly() {
    loading ??= new Promise((resolve, reject) => {
      const script = Object.assign(document.createElement("script"), { src: plotlyUrl, onload: resolve, onerror: reject });
      document.head.append(script);
    });
    return Promise.all([loading, document.fonts.ready]);
  }

  // Draws or redraws `figure` in a .chart element.
  async function draw(chart, figure) {
    await loadPlotly();
    const plot = chart.querySelector(".chart-plot");
    await Plotly.react(plot, figure.data, figure.layout, config);
    if (!chart.dataset.drawn) {
      plot.on("plotly_click", ({ points }) => {
        if (points[0].data.meta?.links) location.assign(points[0].customdata);
      });
      // A chart drawn inside a closed tab or <details> has no width until it opens.
      new ResizeObserver(() => plot.offsetWidth && Plotly.Plots.resize(plot)).observe(plot);
    }
    chart.dataset.drawn = "true";
  }

  function drawNew() {
    for (const chart of document.querySelectorAll(".chart:not([data-seen])")) {
      chart.dataset.seen = "true";
      draw(chart, JSON.parse(chart.querySelector("script").textContent));
    }
  }

  document.addEventListener("click", (event) => {
    const chart = event.target.closest("[data-save-chart]")?.closest(".chart");
    if (!chart?.dataset.drawn) return;
    const { data, layout } = chart.querySelector(".chart-plot");
    const marking = document.querySelector(".marking-top")?.textContent;
    const title = [marking, chart.querySelector("figcaption span").textContent].filter(Boolean).join(" · ");
    const titled = { ...layout, title: { text: title.replace(/[<&]/g, " ") }, margin: { ...layout.margin, t: 70 } };
    const filename = title.replace(/[^\p{L}\p{M}\p{N}]+/gu, "-");
    Plotly.downloadImage({ data, layout: titled }, { format: "png", width: 1100, height: 680, scale: 2, filename });
  });
  // There is no time to redraw for the paper's width, so each drawing is scaled to it.
  const drawings = () => document.querySelectorAll(".chart-plot .main-svg");
  window.addEventListener("beforeprint", () => {
    for (const svg of drawings()) svg.setAttribute("viewBox", `0 0 ${svg.getAttribute("width")} ${svg.getAttribute("height")}`);
  });
  window.addEventListener("afterprint", () => drawings().forEach((svg) => svg.removeAttribute("viewBox")));
  document.addEventListener("htmx:afterSettle", drawNew);
  window.FleetCharts = { draw };
  drawNew();
})();
