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

const unitRows = document.getElementById("unit-rows");
if (unitRows) {
  const total = document.getElementById("id_units-TOTAL_FORMS");
  const most = Number(document.getElementById("id_units-MAX_NUM_FORMS").value);
  const button = document.querySelector("[data-add-unit]");
  const inputsOf = (row) => [...row.querySelectorAll("input")];

  const addRow = () => {
    const row = document.getElementById("unit-row").innerHTML;
    unitRows.insertAdjacentHTML("beforeend", row.replaceAll("__prefix__", total.value++));
    button.disabled = Number(total.value) >= most;
    return unitRows.lastElementChild;
  };
  button.addEventListener("click", () => inputsOf(addRow())[0].focus());

  // Cells from Excel spread to the right and down, as they would in a sheet.
  unitRows.addEventListener("paste", (event) => {
    const lines = event.clipboardData.getData("text/plain").replace(/[\r\n]+$/, "").split(/\r\n|\r|\n/);
    const cells = lines.map((line) => line.replace(/\t+$/, "").split("\t"));
    if (cells.length === 1 && cells[0].length === 1) return;
    event.preventDefault();
    const row = event.target.closest(".unit-row");
    const top = [...unitRows.children].indexOf(row);
    const left = inputsOf(row).indexOf(event.target);
    const fits = top + cells.length <= most && cells.every((line) => left + line.length <= inputsOf(row).length);
    document.getElementById("paste-refused").hidden = fits;
    if (!fits) return;
    cells.forEach((line, down) => {
      const inputs = inputsOf(unitRows.children[top + down] ?? addRow());
      line.forEach((cell, across) => { inputs[left + across].value = cell.trim(); });
    });
    event.target.dispatchEvent(new Event("input", { bubbles: true }));
  });
}

// Under a long form, the reason that it was not saved would be out of sight.
document.querySelector("[data-show-first]")?.focus();
