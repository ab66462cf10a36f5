// Moves a lesson's charts. Plain formulas are drawn here, to keep up with the finger; fits come from the server.
(() => {
  const form = document.getElementById("lesson");
  const value = (name) => Number(form.elements[name].value);
  const written = (number) => number.toLocaleString("en");
  const steps = (last, count) => Array.from({ length: count + 1 }, (_, step) => (last * step) / count);
  // Moves the traces without laying out the axes again, which is several times quicker.
  const AT_ONCE = { transition: { duration: 0 }, frame: { duration: 0, redraw: false } };
  let shown = JSON.parse(document.getElementById("lesson-shown").textContent);

  // Sets the x and y of a figure's last traces.
  function fill(name, ...points) {
    const { data } = shown.figures[name];
    points.forEach(([x, y], place) => Object.assign(data[data.length - points.length + place], { x, y }));
  }

  const FORMULAS = {
    shape() {
      const [beta, alpha] = [value("beta"), value("alpha")];
      const wear = (age) => (age / alpha) ** beta;
      const hazard = (age) => (beta / age) * wear(age);
      const curves = {
        density: (age) => hazard(age) * Math.exp(-wear(age)),
        cumulative: (age) => 1 - Math.exp(-wear(age)),
        hazard,
        paper: (age) => Math.log(wear(age)),
      };
      // Closer together near age 0, where a small β bends sharply.
      const ages = steps(1, 120).map((share) => 0.001 + 4000 * share ** 2);
      for (const [name, curve] of Object.entries(curves)) fill(name, [ages, ages.map(curve)], [[alpha], [curve(alpha)]]);
      return { zone: shown.zones[Math.round(10 * beta)] };
    },
    bathtub() {
      const place = (value("age") - form.elements.age.min) / form.elements.age.step;
      fill("bathtub", [[value("age")], [shown.rates[place]]]);
      return { zone: shown.zones[place] };
    },
    design() {
      const [interval, age] = [value("interval"), value("age")];
      const reliability = (at) => Math.exp(-at / interval);
      const ages = steps(8100, 162);
      fill("design", [ages, ages.map(reliability)], [[interval, interval], [0, 1]], [[age], [reliability(age)]]);
      const percent = (100 * reliability(age)).toFixed(1);
      return { texts: { working: `R = exp(−${written(age)} / ${written(interval)}) = ${percent}%` } };
    },
  };
  const formula = FORMULAS[form.dataset.lesson];

  async function refit() {
    const query = new URLSearchParams(new FormData(form));
    let answered = false;
    try {
      const response = await fetch(`?${query}`, { headers: { Accept: "application/json" }, cache: "no-store" });
      shown = await response.json();
      answered = true;
    } catch {
      // The notice says so.
    }
    document.getElementById("lesson-offline").hidden = answered;
  }

  function display() {
    const { zone, texts } = formula?.() ?? shown;
    for (const place of form.querySelectorAll("[data-text]:not(output)")) place.textContent = texts[place.dataset.text];
    for (const card of form.querySelectorAll("[data-zone]")) card.hidden = Number(card.dataset.zone) !== zone;
    const charts = [...form.querySelectorAll("[data-figure]")];
    return Promise.all(
      charts.map((chart) => {
        const { data, layout } = shown.figures[chart.dataset.figure];
        const plot = chart.querySelector(".chart-plot");
        if (formula && chart.dataset.drawn) return Plotly.animate(plot, { data: data.map(({ x, y }) => ({ x, y })) }, AT_ONCE);
        // The text grows with the page's, which is large on a projector.
        layout.font.size = parseFloat(getComputedStyle(plot).fontSize);
        return FleetCharts.draw(chart, { data: data.map((trace) => ({ ...trace })), layout });
      }),
    );
  }

  function displaySliders() {
    for (const output of form.querySelectorAll("output")) output.value = written(value(output.dataset.text));
  }

  // One redraw at a time, always of where the finger is now.
  let [busy, stale] = [false, false];
  async function update() {
    displaySliders();
    stale = true;
    if (busy) return;
    busy = true;
    while (stale) {
      stale = false;
      if (!formula) await refit();
      await display();
    }
    busy = false;
  }

  form.addEventListener("input", update);
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("click", ({ target }) => {
    if (!target.dataset.draw) return;
    const { draws, seed } = form.elements;
    draws.value = value("draws") + Number(target.dataset.draw);
    if (value("draws") > Number(form.querySelector("[data-most-draws]").dataset.mostDraws)) {
      [draws.value, seed.value] = [target.dataset.draw, value("seed") + 1];
    }
    update();
  });
  displaySliders();
  display();
})();
