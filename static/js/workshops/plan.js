// Choosing a course ticks its ready-made plan.
document.getElementById("plan").addEventListener("change", ({ target }) => {
  if (target.name !== "kind") return;
  const plan = JSON.parse(document.getElementById("plans").textContent)[target.value];
  for (const box of target.form.querySelectorAll("[type=checkbox]")) box.checked = plan[box.name].includes(box.value);
});
