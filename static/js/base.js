// A form with data-confirm asks first; any form shows a bar while the server works on it.
document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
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
