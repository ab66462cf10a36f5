// In a test, each step shows the trainee's own earlier answers, right or wrong, as a spreadsheet would.
(() => {
  const form = document.getElementById("sheet");
  const typed = (key) => form.elements.namedItem(key)?.value ?? "";
  const total = (values) => values.reduce((sum, value) => sum + value, 0);

  function sums() {
    const [x, y] = ["x", "y"].map((axis) =>
      [...form.querySelectorAll(`[name^="${axis}-"]`)].sort((a, b) => a.name.localeCompare(b.name)).map((input) => Sums.evaluate(input.value)),
    );
    const [meanX, meanY] = [total(x) / x.length, total(y) / y.length];
    return {
      mean_x: meanX,
      mean_y: meanY,
      sxy: total(x.map((value, place) => (value - meanX) * (y[place] - meanY))),
      sxx: total(x.map((value) => (value - meanX) ** 2)),
      syy: total(y.map((value) => (value - meanY) ** 2)),
    };
  }

  function putInOwnOrder(list) {
    const rows = [...list.children];
    const rank = (row) => Sums.evaluate(typed(`order-${row.dataset.place}`)) || Infinity;
    const sorted = [...rows].sort((a, b) => rank(a) - rank(b) || 0);
    if (sorted.some((row, place) => row !== rows[place]) && !list.contains(document.activeElement)) list.append(...sorted);
  }

  function update() {
    const worked = sums();
    for (const place of form.querySelectorAll("[data-own]")) {
      const value = worked[place.dataset.own];
      place.textContent = Number.isFinite(value) ? Number(value.toPrecision(6)) : typed(place.dataset.own) || "?";
    }
    form.querySelectorAll('[data-step]:not([data-step="order"]) .boxes').forEach(putInOwnOrder);
    const empty = [...form.querySelectorAll("[data-box]")].filter((box) => !typed(box.dataset.box));
    document.getElementById("empty-boxes").textContent = empty.length;
  }

  form.addEventListener("answers", update);
  update();
})();
