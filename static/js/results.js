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
    // A curve is always fitted by maximum likelihood, to all the modes at once.
    const curve = !weibayes && form.dataset.methodForm.split(" ").includes(form.elements.distribution.value);
    show("method", !curve);
    show("combine_modes", !weibayes && !curve && !form.elements.mode?.value);
    if (curve && form.elements.combine_modes) form.elements.combine_modes.value = "0";
  };
  form.addEventListener("change", update);
  update();
}
