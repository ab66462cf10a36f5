// Keeps a trainee's page in step with the facilitator, and tells the board that the trainee is there.
(() => {
  const room = document.getElementById("room");

  async function pulse() {
    if (document.hidden) return;
    try {
      const response = await fetch(room.dataset.pulse, { headers: { Accept: "application/json" } });
      const { test, revealed } = await response.json();
      for (const notice of document.querySelectorAll("[data-while-testing]")) notice.hidden = test !== "open";
      const changed = test !== room.dataset.test || revealed.join() !== room.dataset.revealed;
      // A page with unsaved answers stays, so that it can say which they are.
      const waits = document.querySelector("[data-unsaved]") || (test === "open" && document.getElementById("sheet"));
      if (changed && !waits && document.querySelector("[data-follows-facilitator]")) location.reload();
    } catch {
      // The next pulse tries again. A page with answers to save reports the trouble itself.
    }
  }

  setInterval(pulse, 5000);
  document.addEventListener("visibilitychange", pulse);
})();
