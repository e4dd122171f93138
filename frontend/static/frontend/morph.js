// Changes an element's content in place, so that focus, scrolling and animations survive.
// Elements are matched by id, and otherwise by position.

const SET_BY_SCRIPTS = ["style", "aria-busy"];

export function morph(element, html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  const focused = document.activeElement;
  morphChildren(element, template.content);
  // Moving a row blurs what is in it.
  if (focused !== document.activeElement && focused.isConnected) {
    focused.focus({ preventScroll: true });
  }
}

function morphChildren(parent, wanted) {
  const unused = [...parent.childNodes];
  const children = [...wanted.childNodes].map((node) => {
    const index = unused.findIndex((old) => old.nodeName === node.nodeName && old.id === node.id);
    return index < 0 ? node : morphNode(unused.splice(index, 1)[0], node);
  });
  for (const old of unused) old.remove();
  // Elements first: they stay where they are unless their own order has changed.
  const elements = children.filter((node) => node instanceof Element);
  elements.forEach((node, index) => {
    if (parent.children[index] !== node) parent.insertBefore(node, parent.children[index] ?? null);
  });
  let next = null;
  for (const node of children.reverse()) {
    const misplaced = node.parentNode !== parent || node.nextSibling !== next;
    if (misplaced && !(node instanceof Element)) parent.insertBefore(node, next);
    next = node;
  }
}

function morphNode(old, node) {
  if (!(old instanceof Element)) {
    if (old.nodeValue !== node.nodeValue) old.nodeValue = node.nodeValue;
    return old;
  }
  for (const name of old.getAttributeNames()) {
    if (!SET_BY_SCRIPTS.includes(name) && !node.hasAttribute(name)) old.removeAttribute(name);
  }
  for (const { name, value } of node.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  if (!old.hasAttribute("data-keep-content")) morphChildren(old, node);
  return old;
}
