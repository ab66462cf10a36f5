const bulk = document.getElementById("bulk");
if (bulk) {
  const boxes = [...document.querySelectorAll("input[name=ids]")];
  for (const box of boxes) box.addEventListener("change", () => { bulk.closest("details").open = true; });
  bulk.querySelector("[data-tick-all]").addEventListener("click", () => {
    const tick = boxes.some((box) => !box.checked);
    for (const box of boxes) box.checked = tick;
  });
  // base.js asks the question; it is needed only when the change reaches rows that are out of sight.
  bulk.addEventListener("submit", () => {
    bulk.dataset.confirm = bulk.elements.scope.value === "all" ? bulk.dataset.confirmAll : "";
  });
}

document.querySelector("[data-add-unit]")?.addEventListener("click", (event) => {
  const total = document.getElementById("id_units-TOTAL_FORMS");
  const rows = document.getElementById("unit-rows");
  const row = document.getElementById("unit-row").innerHTML;
  rows.insertAdjacentHTML("beforeend", row.replaceAll("__prefix__", total.value++));
  rows.lastElementChild.querySelector("input").focus();
  event.target.disabled = Number(total.value) >= Number(document.getElementById("id_units-MAX_NUM_FORMS").value);
});
