// Building the page. Users' text only ever becomes text nodes, and never markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

export function svgElement(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

export const button = (text, onclick, properties = {}) =>
  element("button", { type: "button", onclick, ...properties }, text);

export const option = (value, text) => element("option", { value }, text);

export function fill(target, ...children) {
  target.replaceChildren(...children.filter(Boolean));
}

/** Fill an element anew. The control that had the focus keeps it, if it has an id. */
export function refill(target, ...children) {
  const focused = target.contains(document.activeElement) && document.activeElement.id;
  fill(target, ...children);
  if (focused) byId(focused)?.focus();
}

export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
