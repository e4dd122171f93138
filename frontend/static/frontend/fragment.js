// Asks the server for a piece of a page.

const TIMEOUT_MS = 12000;

export async function fetchFragment(url) {
  const response = await fetch(url, {
    headers: { "HX-Request": "true" },
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  // The session or the role has ended, which the whole page explains better.
  if (response.redirected || [403, 404].includes(response.status)) location.reload();
  if (response.redirected || !response.ok) throw new Error(`${url}: ${response.status}`);
  return response.text();
}
