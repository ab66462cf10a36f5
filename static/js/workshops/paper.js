// Puts each failure on the exercise's Weibull paper as soon as its median rank is right.
(() => {
  const chart = document.querySelector('[data-figure="paper"]');
  const { data, layout } = JSON.parse(document.getElementById("blank-paper").textContent);
  let drawn = -1;

  function draw({ points }) {
    if (points.x.length === drawn) return;
    drawn = points.x.length;
    FleetCharts.draw(chart, { data: [{ ...data[0], ...points }], layout });
  }

  document.getElementById("sheet").addEventListener("answers", ({ detail }) => detail.points && draw(detail));
  draw(JSON.parse(document.getElementById("sheet-state").textContent));
})();
