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

// A link to something inside a closed <details> opens it.
function openTarget() {
  const target = location.hash && document.getElementById(location.hash.slice(1));
  for (let box = target && target.closest("details"); box; box = box.parentElement.closest("details")) box.open = true;
  if (target) target.scrollIntoView();
}
window.addEventListener("hashchange", openTarget);
openTarget();
