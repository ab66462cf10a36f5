// A <table data-grid> of inputs takes a paste from Excel, and moves by Enter and the arrow keys.
// Where data-grid names a script of rows, the grid is built from them, grows, and is sent as one field.

// Excel quotes a cell that holds a tab, a line break or a quote.
function cellsOf(text) {
  const rows = [[]];
  const cell = /(?:"((?:[^"]|"")*)"(?=[\t\n]|$)|([^\t\n]*))(\t|\n|$)/gy;
  for (const [, quoted, plain, end] of text.replace(/\r\n?/g, "\n").replace(/\n$/, "").matchAll(cell)) {
    rows.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).replace(/\s+/g, " ").trim());
    if (!end) break;
    if (end === "\n") rows.push([]);
  }
  return rows;
}

function setUpGrid(table) {
  const body = table.tBodies[0];
  const form = table.closest("form");
  const given = table.dataset.grid && JSON.parse(document.getElementById(table.dataset.grid).textContent);
  const headings = [...table.tHead.rows[0].cells].map((cell) => cell.textContent);
  const inputsOf = (row) => [...(row?.querySelectorAll("input") ?? [])];
  const placeOf = (input) => [input.closest("tr").sectionRowIndex, inputsOf(input.closest("tr")).indexOf(input)];

  function addRow(values = []) {
    const row = body.appendChild(document.createElement("tr"));
    headings.forEach((heading, column) => {
      const input = Object.assign(document.createElement("input"), { value: values[column] ?? "", autocomplete: "off" });
      input.setAttribute("aria-label", heading);
      row.insertCell().append(input);
    });
    return row;
  }

  function keepBlankRow() {
    if (given && (!body.rows.length || inputsOf(body.lastElementChild).some((input) => input.value))) addRow();
  }

  // A pasted row that begins with an aircraft's number goes to that aircraft, whatever their order.
  function rowFor(cells, place, column) {
    const first = (row) => inputsOf(row)[0];
    if (column > 0 || !first(body.rows[0]).readOnly) return body.rows[place] ?? (given ? addRow() : null);
    const key = (text) => text.replace(/\s/g, "").toUpperCase();
    const rows = [...body.rows];
    return rows.find((row) => key(first(row).value) === key(cells[0])) ?? rows.find((row) => !first(row).value);
  }

  table.addEventListener("paste", (event) => {
    const rows = cellsOf(event.clipboardData.getData("text/plain"));
    if (rows.length === 1 && rows[0].length === 1) return;
    event.preventDefault();
    const isHeading = rows.length > 1 && rows[0].some(Boolean) && !/\p{Nd}/u.test(rows[0].join("")) && rows[0].length > 1;
    const [top, left] = placeOf(event.target);
    let lost = false;
    rows.slice(isHeading ? 1 : 0).forEach((cells, down) => {
      const inputs = inputsOf(rowFor(cells, top + down, left));
      cells.forEach((value, across) => {
        const input = inputs[left + across];
        lost ||= !input && value !== "";
        if (input && !input.readOnly) input.value = value;
      });
    });
    form.querySelector("[data-grid-note]").hidden = !lost;
    event.target.dispatchEvent(new Event("input", { bubbles: true }));
  });

  table.addEventListener("keydown", (event) => {
    const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step || !event.target.matches("input")) return;
    event.preventDefault();
    const [row, column] = placeOf(event.target);
    const next = inputsOf(body.rows[row + step])[column];
    next?.focus();
    next?.select();
  });

  if (!given) return;
  given.forEach((values) => addRow(values));
  keepBlankRow();
  table.addEventListener("input", keepBlankRow);
  form.querySelector("[data-grid-clear]").addEventListener("click", () => {
    body.replaceChildren();
    inputsOf(addRow())[0].focus();
  });
  form.addEventListener("submit", () => {
    form.elements.rows.value = JSON.stringify([...body.rows].map((row) => inputsOf(row).map((input) => input.value)));
  });
}

document.querySelectorAll("table[data-grid]").forEach(setUpGrid);
