"use strict";
const form = document.querySelector("form");

function showBusy(busy) {
  form.querySelector("button").disabled = busy;
  document.getElementById("busy").hidden = !busy;
}

form.addEventListener("submit", () => showBusy(true));
window.addEventListener("pageshow", () => showBusy(false));
