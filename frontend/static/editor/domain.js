// Has the server check the domain while it is typed, and marks the line at fault.

import { guard } from "./unsaved.js";

const PAUSE_MS = 500;
const form = document.getElementById("domain-form");
const verdict = document.getElementById("verdict");
const toLine = document.getElementById("to-line");
let asked = 0;
let faultyLine = null;

async function check(editor) {
  const mine = ++asked;
  const answer = await fetch(form.dataset.check, { method: "POST", body: new FormData(form) })
    .then((response) => response.json())
    .catch(() => ({ line: null, text: form.dataset.unchecked }));
  if (mine !== asked) return;
  mark(editor, answer);
  verdict.textContent = answer.text;
  verdict.classList.toggle("error", answer.line !== null);
}

function mark({ session }, { line, text }) {
  if (faultyLine) session.removeMarker(faultyLine.id);
  faultyLine = line && session.highlightLines(line - 1, line - 1, "faulty-line");
  session.setAnnotations(line ? [{ row: line - 1, type: "error", text }] : []);
  toLine.hidden = !line;
}

// Its own checker would need a worker from a blob, which the content security policy forbids.
ace.config.setDefaultValue("session", "useWorker", false);

// django-ace makes its editor on the same event, and has asked first.
addEventListener("load", () => {
  const { editor } = form.querySelector(".django-ace-widget");
  const opened = editor.getValue();
  let timer;
  editor.setOptions({ enableKeyboardAccessibility: true, textInputAriaLabel: form.dataset.label, showFoldWidgets: false });
  editor.on("change", () => {
    clearTimeout(timer);
    timer = setTimeout(check, PAUSE_MS, editor);
  });
  toLine.addEventListener("click", () => {
    editor.gotoLine(faultyLine.start.row + 1);
    editor.focus();
  });
  guard(form, () => editor.getValue() !== opened);
  if (verdict.classList.contains("error")) check(editor);
});
