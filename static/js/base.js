// What is typed in a form with data-protect would be lost by sending another form, so that asks first.
const typedIn = new Set();
document.addEventListener("input", ({ target }) => {
  if (target.form?.dataset.protect) typedIn.add(target.form);
});
const unsavedBeside = (sent) => [...typedIn].find((form) => form !== sent)?.dataset.protect;

// A form with data-confirm asks first; any form shows a bar while the server works on it.
document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm ?? unsavedBeside(event.target);
  if (question && !window.confirm(question)) event.preventDefault();
  if (!event.defaultPrevented && !("download" in event.target.dataset)) document.body.classList.add("waiting");
});
window.addEventListener("pageshow", () => document.body.classList.remove("waiting"));

document.addEventListener("click", (event) => {
  if (event.target.closest("[data-print]")) window.print();
});

// A link to something inside a closed <details>, or on another tab, opens it.
function openTarget() {
  const target = location.hash && document.getElementById(location.hash.slice(1));
  const section = location.hash.slice(1).replace(/^table-/, "");
  const tab = !target && section && document.querySelector(`.tabs a[data-sections~="${CSS.escape(section)}"]:not([aria-current])`);
  if (tab) location.replace(tab.href + location.hash);
  for (let box = target && target.closest("details"); box; box = box.parentElement.closest("details")) box.open = true;
  if (target) target.scrollIntoView();
}
window.addEventListener("hashchange", openTarget);
openTarget();

// A term or a badge gives its explanation to a pointer, a finger or the keyboard. Escape closes it.
const explanations = { selector: "[data-explain]", trigger: "hover focus", placement: "bottom", delay: { show: 150, hide: 100 } };
new bootstrap.Popover(document.body, { ...explanations, content: (element) => element.dataset.explain });
document.addEventListener("keydown", ({ key }) => {
  if (key !== "Escape") return;
  for (const open of document.querySelectorAll("[data-explain][aria-describedby]")) bootstrap.Popover.getInstance(open)?.hide();
});

// The filters' panel closes as a menu does.
function closeFilters({ target, key }) {
  const open = document.querySelector(".search .more-filters[open]");
  if (open && (key ? key === "Escape" : !open.contains(target))) open.open = false;
}
for (const name of ["click", "keydown"]) document.addEventListener(name, closeFilters);

// On a phone the open tab may lie past the edge.
for (const open of document.querySelectorAll(".tabs [aria-current]")) {
  open.parentElement.scrollLeft = open.offsetLeft - open.parentElement.offsetLeft - 48;
}

// Chromium would join two pasted cells, 1200 and 3400, into 12003400.
document.addEventListener("paste", (event) => {
  const box = event.target;
  if (box.type !== "number" || !/\d\s+\d/.test(event.clipboardData.getData("text"))) return;
  event.preventDefault();
  box.setCustomValidity(document.body.dataset.oneNumber);
  box.reportValidity();
  for (const name of ["input", "blur"]) box.addEventListener(name, () => box.setCustomValidity(""), { once: true });
});

// Paper cannot be unfolded.
window.addEventListener("beforeprint", () => {
  const closed = [...document.querySelectorAll("details[data-print-open]:not([open])")];
  for (const box of closed) box.open = true;
  window.addEventListener("afterprint", () => closed.forEach((box) => (box.open = false)), { once: true });
});
