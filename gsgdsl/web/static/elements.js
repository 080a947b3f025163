// Everything from the user, the model or the database goes in as a text node, never as markup.

export const find = (selector) => document.querySelector(selector);

// `name` is a tag with any classes, as in "span.word". A child that is null or false is left out.
export function make(name, ...children) {
  const [tag, ...classes] = name.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  element.append(...children.filter(Boolean));
  return element;
}

export function button(name, action, ...children) {
  return Object.assign(make(name, ...children), { type: "button", onclick: action });
}

export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

// The page shows a declined parse with no flag.
export const plainReason = (reason) => reason.replace(" (--min-confidence 0 shows it)", "");
