// The answer boxes of an exercise or a test. The server marks; this only saves and shows what it says.
(() => {
  const [form, saving, keys, next, check, show] = ["sheet", "saving", "keys", "next", "check", "show"].map((id) =>
    document.getElementById(id),
  );
  const boxes = [...form.querySelectorAll("[data-box]")];
  const field = (box) => box.querySelector("input");
  const isChoice = (box) => box.matches("fieldset");
  const isBlank = (box) => (isChoice(box) ? !box.querySelector(":checked") : !field(box).value);
  const isSettled = (box) => ["right", "shown"].includes(box.dataset.verdict);
  const opening = JSON.parse(document.getElementById("sheet-state").textContent);
  const outbox = new Outbox(form.dataset.save, form.elements.csrfmiddlewaretoken.value, opening, display);
  let typingIn = null;

  function display(state, status) {
    for (const box of boxes) {
      const key = box.dataset.box;
      const unsaved = outbox.waiting[key];
      const { text = "", verdict = "", feedback = "" } = unsaved ?? state.boxes[key] ?? {};
      // Half a number is not yet a mistake.
      const isBeingTyped = field(box) === typingIn;
      if (isChoice(box)) for (const option of box.elements) option.checked = option.value === text;
      else if (!isBeingTyped && field(box).value !== text) field(box).value = text;
      box.dataset.verdict = isBeingTyped ? "" : verdict;
      box.querySelector(".feedback").textContent = isBeingTyped ? "" : feedback;
      box.toggleAttribute("data-unsaved", Boolean(unsaved));
      if (isChoice(box)) box.disabled = isSettled(box);
      else field(box).readOnly = isSettled(box);
    }
    const isTrouble = !["saved", "sending"].includes(status);
    const names = outbox.keys.map((key) => boxes.find((box) => box.dataset.box === key)?.dataset.name ?? key);
    const listed = names.length > 6 ? `${names.slice(0, 5).join(", ")}, +${names.length - 5}` : names.join(", ");
    saving.textContent = saving.dataset[status] + (isTrouble ? ` ${listed}` : "");
    form.dataset.status = status;
    form.toggleAttribute("data-trouble", isTrouble);
    if (next) displayButtons(state);
    form.dispatchEvent(new CustomEvent("answers", { detail: state }));
  }

  function displayButtons(state) {
    const step = form.querySelector("[data-step]").dataset.step;
    const settled = state.settled.includes(step);
    const justSettled = settled && next.hidden;
    [next.hidden, check.hidden, show.hidden] = [!settled, settled, !state.showable.includes(step)];
    if (settled) keys.hidden = true;
    if (justSettled && state !== opening) next.focus();
  }

  function finish(input) {
    typingIn = null;
    if ("sums" in input.dataset) input.value = Sums.workedOut(input.value);
    const known = outbox.waiting[input.name] ?? outbox.state.boxes[input.name] ?? { text: "", finished: true };
    if (input.value !== known.text || !(known.finished || known.verdict)) outbox.put(input.name, input.value, true);
    else outbox.changed();
  }

  function moveOn(input) {
    const inputs = [...form.querySelectorAll(".box input:not([readonly])")];
    const following = inputs[inputs.indexOf(input) + 1];
    if (following) following.focus();
    else finish(input);
  }

  form.addEventListener("input", ({ target }) => {
    const isPicked = target.type === "radio";
    typingIn = isPicked ? null : target;
    // A sum is saved as its result, so that it counts even if the test closes before the box is left.
    outbox.put(target.name, "sums" in target.dataset ? Sums.workedOut(target.value) : target.value, isPicked);
  });
  form.addEventListener("focusout", ({ target }) => {
    // Going to another app, such as a calculator, is not finishing.
    if (target.type === "text" && document.hasFocus()) finish(target);
  });
  form.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.target.type !== "text") return;
    event.preventDefault();
    moveOn(event.target);
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    for (const input of form.querySelectorAll(".box > input")) finish(input);
    boxes.find(isBlank)?.querySelector("input").focus();
  });

  // A phone's number pad has no brackets, and often no minus: those keys follow the box in use.
  form.addEventListener("focusin", ({ target }) => {
    if (!("sums" in target.dataset) || target.readOnly) return;
    target.closest(".box").append(keys);
    keys.hidden = false;
  });
  keys.addEventListener("mousedown", (event) => event.preventDefault());
  keys.addEventListener("click", ({ target }) => {
    const input = keys.parentElement.querySelector("input");
    if (!target.matches("button") || input.readOnly) return;
    input.focus();
    if ("equals" in target.dataset) return moveOn(input);
    input.setRangeText(target.textContent, input.selectionStart, input.selectionEnd, "end");
    input.dispatchEvent(new Event("input", { bubbles: true }));
  });

  window.addEventListener("beforeunload", (event) => {
    if ("trouble" in form.dataset) event.preventDefault();
  });
  outbox.changed();
  outbox.send();
})();
