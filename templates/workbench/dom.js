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

/** For what one part of the page tells the others. */
export const announce = (name, detail) => document.dispatchEvent(new CustomEvent(name, { detail }));
export const on = (name, listener) => document.addEventListener(name, ({ detail }) => listener(detail));

export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

/** Calls `follow` with each place of a pointer that was pressed on the target. */
export function onDrag(target, follow) {
  target.onpointerdown = (event) => (target.setPointerCapture(event.pointerId), follow(event));
  target.onpointermove = (event) => target.hasPointerCapture(event.pointerId) && follow(event);
}
