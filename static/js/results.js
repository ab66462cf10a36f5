// The Method control shows only the choices that the chosen estimator uses.
for (const form of document.querySelectorAll("[data-method-form]")) {
  const show = (name, shown) => {
    const field = form.querySelector(`.field-${name}`);
    if (field) field.hidden = !shown && !field.querySelector(".is-invalid");
  };
  const update = () => {
    const weibayes = form.elements["method"].value === "weibayes";
    show("assumed_beta", weibayes);
    form.elements.assumed_beta.required = weibayes;
    for (const name of ["distribution", "ranks", "ungroup", "bounds", "sides"]) show(name, !weibayes);
  };
  form.addEventListener("change", update);
  update();
}
