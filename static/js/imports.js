// Sends a chosen, dropped or pasted log with a progress bar. Without scripts the form still works.
function enhanceUpload(form) {
  const { file, pasted } = form.elements;
  const error = document.getElementById("upload-error");
  const bar = document.getElementById("upload-progress");
  const button = form.querySelector("button");

  function fail(text) {
    error.textContent = text;
    error.hidden = button.disabled = false;
    bar.hidden = true;
  }

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (button.disabled) return;
    const data = new FormData(form);
    // As a file, pasted cells are not held to the small limit on a form's text.
    if (!file.files.length && pasted.value.trim()) {
      data.set("file", new Blob([pasted.value]), form.dataset.pastedName);
      data.delete("pasted");
    }
    if (data.get("file").size > Number(form.dataset.mostBytes)) return fail(form.dataset.tooLarge);

    const request = new XMLHttpRequest();
    request.open("POST", form.action);
    request.setRequestHeader("Accept", "application/json");
    request.responseType = "json";
    request.upload.addEventListener("progress", (sent) => (bar.value = sent.loaded / sent.total));
    request.addEventListener("loadend", () => {
      if (request.response?.url) location.assign(request.response.url);
      else fail(request.response?.error ?? form.dataset.failed);
    });
    error.hidden = button.disabled = true;
    bar.hidden = false;
    request.send(data);
  });
  window.addEventListener("pageshow", () => {
    button.disabled = false;
    bar.hidden = true;
  });

  // The whole page takes the drop: a near miss would otherwise open the file in the browser.
  document.addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    form.classList.add("dragging");
  });
  document.addEventListener("dragleave", () => form.classList.remove("dragging"));
  document.addEventListener("drop", (event) => {
    const dropped = event.dataTransfer.files;
    if (!dropped.length) return;
    event.preventDefault();
    form.classList.remove("dragging");
    if (dropped.length > 1) return fail(form.dataset.oneAtATime);
    file.files = dropped;
    form.requestSubmit();
  });
}

// Another tab, or another page of a table, is a new page, without what was changed on this one.
function guardLeaving(form) {
  let isChanged = false;
  document.addEventListener("input", ({ target }) => (isChanged ||= target.form === form));
  document.addEventListener("click", (event) => {
    const leaves = event.target.closest(".pagination a, .remark-kinds a, .tabs a, .check a, .sheet a, .file-notes a");
    if (leaves && isChanged && !window.confirm(form.dataset.protect)) event.preventDefault();
  });
}

// A row may have a switch among the warnings and another among the new rows.
function linkSwitches() {
  const rowOf = (input) => input.name.split(":").slice(2).join(":");
  document.addEventListener("change", ({ target }) => {
    if (!target.closest(".switch")) return;
    for (const other of document.querySelectorAll(".switch input")) {
      if (rowOf(other) === rowOf(target) && other.value === target.value) other.checked = true;
    }
  });
}

// Each kind of sheet has its own columns.
function showFieldsOfKind(form) {
  const holds = form.querySelector("select[name=holds]");
  function show() {
    const kind = holds.value;
    for (const box of form.querySelectorAll("[data-kinds]")) {
      box.hidden = kind !== "skipped" && !box.dataset.kinds.split(" ").includes(kind);
    }
  }
  holds.addEventListener("change", show);
  show();
}

for (const tab of document.querySelectorAll("#lists .tabs a")) tab.hash = "lists";
if (document.getElementById("preview")) guardLeaving(document.getElementById("preview"));
if (document.querySelector(".switch")) linkSwitches();
if (document.getElementById("upload")) enhanceUpload(document.getElementById("upload"));
if (document.getElementById("mapping")) showFieldsOfKind(document.getElementById("mapping"));
