// Fills in an identifier from a name, until somebody types one.

export function identifierOf(name) {
  const plain = name.normalize("NFKD").toLowerCase().replace(/\p{M}/gu, "");
  return plain.replace(/[^a-z0-9_]+/g, "-").replace(/^[^a-z]+/, "").slice(0, 50).replace(/-$/, "");
}

for (const field of document.querySelectorAll("[data-slug-of]")) {
  let follows = !field.value;
  field.addEventListener("input", () => (follows = !field.value));
  document.getElementById(field.dataset.slugOf).addEventListener("input", ({ target }) => {
    if (follows) field.value = identifierOf(target.value);
  });
}
