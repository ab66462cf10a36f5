// A board that has stopped must not look like a room that has.
document.addEventListener("htmx:afterRequest", (event) => {
  document.getElementById("board-stale").hidden = event.detail.successful === true;
});
