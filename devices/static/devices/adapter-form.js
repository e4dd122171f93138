// Shows only the chosen adapter's fields.

document.addEventListener("DOMContentLoaded", () => {
  const choice = document.getElementById("id_adapter");
  if (!choice) return;
  function show() {
    for (const { value } of choice.options) {
      for (const fields of document.getElementsByClassName(`adapter-${value}`)) {
        fields.hidden = value !== choice.value;
      }
    }
  }
  choice.addEventListener("change", show);
  show();
});
