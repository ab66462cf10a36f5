// A paste too large for the server is stopped here, where it is not lost. `maxlength` would cut it silently.
for (const sheet of document.querySelectorAll("textarea[data-longest]")) {
  sheet.addEventListener("input", () => {
    sheet.setCustomValidity(sheet.value.length > Number(sheet.dataset.longest) ? sheet.dataset.tooLong : "");
  });
}
