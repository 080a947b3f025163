// Edits the form of one sentence, warns of likely slips, and saves the pair.
import { advice, savedAs } from "./advice.js";
import { READ_ONLY, change } from "./changes.js";
import { busy, button, capitalised, fill, make, notice, percent } from "./elements.js";
import { frameEditor } from "./frames.js";
import { latestOnly, onProject, project } from "./server.js";

const TYPING = 250; // milliseconds after a key, before the form is read
const NO_ANSWER = "null";
const EMPTY = { logical_form: "", warnings: [], known: [] };

function areAlike(...sentences) {
  const [one, other] = sentences.map((own) => new Set(own.toLowerCase().match(/[\p{L}\p{N}]+/gu)));
  return 2 * [...one].filter((word) => other.has(word)).length > Math.max(one.size, other.size) || sentences[0] === sentences[1];
}

// `action` names the button that saves, unless the form is only `forSaying`. `keys` has actions for single letters.
// `onSaved` and `onUndo` get the pair as it was loaded, and the first gets its new form.
export function editor({ action = "Add to the data", forSaying, keys = {}, extras, onSaved, onUndo, onForm } = {}) {
  const [send, sendCheck] = [latestOnly(), latestOnly()];
  const frames = frameEditor({ onEdit: (calls, inValue) => edited({ calls }, inValue && "value"), onKey });
  const text = make("textarea", { ariaLabel: "The right form", spellcheck: false, rows: 2, oninput: onTyping });
  const asText = make("details", make("summary", "As text"), text);
  // The buttons are made once, since one that is replaced under the pointer loses its click.
  const [saver, keeper] = [["button.primary", action], ["button", "Keep for testing"]].map(([name, label], asTest) => button(name, (event) => event.detail < 2 && save(Boolean(asTest)), label));
  const checker = button("button", check, "Check", { title: "Say whether the model can give this form, and what to do" });
  const [decliner, why] = [button("button", () => decline(), "Should get no answer"), make("small")];
  const buttons = !forSaying && make("p.actions", saver, extras, checker, decliner, keeper, why);
  const [remarks, verdict] = [make("div", { ariaLive: "polite" }), make("div", { ariaLive: "polite" })];
  const element = make("div.editor", frames.element, asText, remarks, buttons, verdict);
  let pair = { sentence: "" }; // with any `old` that it replaces, and the confidence of an `unsure` guess
  let [review, reviewing, timer] = [EMPTY, null, null];
  let [isEdited, isWarned, isSaving, isSaved, failure] = [false, false, false, false, ""];
  let [editedFor, fresh] = ["", null]; // the sentence for which the form was edited, and the guess for the present one

  const isLeftOver = () => isEdited && !pair.old && !areAlike(editedFor, pair.sentence);
  const known = (role) => review.known.find((other) => other.role === role && other.where !== pair.old?.where);
  const replaced = () => pair.old ?? known("real");

  function warnings() {
    const [real, test] = [known("real"), known("test")];
    return [
      !isEdited && pair.unsure !== undefined && `This is only a guess, and the model is ${percent(pair.unsure)} sure of it.`,
      isLeftOver() && [`This form was made for another sentence: “${editedFor}”. `, fresh && button("button.link", () => load(fresh), "Start afresh")],
      ...review.warnings,
      real && !real.agrees && `${real.where} has this sentence with another form${pair.old ? "." : ", which this will replace."}`,
      test && !real && !pair.old && `This is a test sentence (${test.where}). Once it is trained on, it no longer counts: another wording teaches as much.`,
    ].filter(Boolean);
  }

  // Why the pair cannot be saved.
  function obstacle() {
    if (!project.writable) return READ_ONLY;
    if (!pair.sentence.trim()) return "Type a sentence first.";
    if (review.problem) return "Mend the form first.";
    if (!review.logical_form) return review.calls ? "Choose an intent first." : "Give a form first.";
    return known("real")?.agrees ? `${known("real").where} has this pair.` : "";
  }

  function render() {
    const [doubts, reason] = [forSaying || !review.logical_form || isSaved || known("real")?.agrees ? [] : warnings(), obstacle()];
    fill(
      remarks,
      review.logical_form === NO_ANSWER && notice("good", "This sentence should get no answer."),
      doubts.length && notice("warning", isWarned && make("b", "Look again before it is saved."), make("ul", doubts.map((doubt) => make("li", doubt)))),
      [review.problem, failure].filter(Boolean).map((message) => notice("error", capitalised(message))),
    );
    if (forSaying) return;
    saver.textContent = isSaving ? "Saving…" : isSaved ? "Saved" : isWarned ? `${action} anyway` : action;
    saver.ariaDisabled = keeper.ariaDisabled = Boolean(reason) || isSaving || isSaved;
    [saver.hidden, decliner.hidden, keeper.hidden] = [!project.status, !project.writable, !project.writable || Boolean(pair.old)];
    why.textContent = project.status && !isSaved ? reason : "";
  }

  // While the text is half typed, they keep their place on the page.
  function showFrames(isHalfTyped) {
    frames.element.inert = isHalfTyped;
    if (isHalfTyped) return;
    frames.element.hidden = !review.calls;
    if (review.calls) frames.show(review);
    asText.classList.toggle("only", !review.calls);
    asText.open ||= !review.calls;
  }

  // The field that is being typed in, "text" or "value", is left as it is.
  function request(fields, typing) {
    clearTimeout(timer);
    timer = null;
    [isWarned, isSaved, failure] = [false, false, ""];
    sendCheck.drop();
    fill(verdict);
    const asked = { sentence: pair.sentence, context: pair.context, logical_form: "", ...fields };
    return (reviewing = send("project/review", asked).then((response) => {
      if (!response) return;
      review = response.error ? { ...EMPTY, problem: response.error } : response;
      if (typing !== "text") text.value = review.problem ? asked.logical_form : review.indented;
      text.rows = Math.min(text.value.split("\n").length + 1, 14);
      if (typing !== "value") showFrames(typing && Boolean(review.problem));
      render();
      onForm?.(review.logical_form);
    }));
  }

  function edited(fields, typing) {
    [isEdited, editedFor] = [true, pair.sentence];
    return request(fields, typing);
  }

  const readText = () => edited({ logical_form: text.value.trim() }, "text");

  function onTyping() {
    [isEdited, editedFor, isSaved] = [true, pair.sentence, false];
    send.drop();
    clearTimeout(timer);
    timer = setTimeout(readText, TYPING);
  }

  // So that what is saved is what is on the screen.
  async function settled() {
    if (timer) readText();
    for (let last; last !== reviewing; ) await (last = reviewing);
  }

  async function save(asTest = false) {
    if (isSaving || isSaved) return;
    isSaving = true;
    await settled();
    const isDoubted = !isWarned && warnings().length > 0;
    if (obstacle() || isDoubted) {
      [isSaving, isWarned] = [false, !obstacle()];
      return render();
    }
    render();
    const [loaded, old] = [pair, asTest ? known("test") : replaced()];
    const saved = { sentence: pair.sentence, logical_form: review.logical_form, context: { ...review.context, ...old?.context }, old, as_test: asTest };
    const undone = () => (onUndo ? onUndo(loaded) : request({ logical_form: text.value.trim() }));
    const response = await change("pairs", saved, (own) => savedAs(own, old ? "Saved" : "Added"), { showsErrors: true, onUndo: undone });
    isSaving = false;
    if (loaded === pair) [isSaved, isEdited, isWarned, failure] = [!response.error, isEdited && Boolean(response.error), false, response.error];
    if (!response.error) fill(verdict);
    render();
    if (!response.error) onSaved?.(loaded, saved.logical_form);
  }

  async function check() {
    await settled();
    if (!review.logical_form || review.logical_form === NO_ANSWER) return fill(verdict, !review.problem && notice("warning", "There is no form to check."));
    fill(verdict, busy("Checking…"));
    const account = await sendCheck("project/account", { ...pair, logical_form: review.logical_form });
    if (account) fill(verdict, advice(account));
  }

  function load(next) {
    [pair, isEdited, fresh] = [next, false, null];
    frames.reset();
    return request({ logical_form: next.logical_form ?? "" });
  }

  const decline = () => edited({ logical_form: NO_ANSWER });

  function onKey(event) {
    const act = forSaying ? null : { Enter: save, n: decline, ...keys }[event.key];
    if (act && !event.repeat) act();
    return Boolean(act);
  }

  element.onkeydown = (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey) || event.repeat || forSaying) return;
    save();
  };
  onProject((before) => before.writable !== project.writable && render());

  return {
    element,
    hasParts: () => Object.keys(review.parts ?? {}).length > 0,
    focus: () => (review.calls ? frames : text).focus(),
    load,
    // An edited form stays.
    propose(next) {
      if (!isEdited) return load(next);
      fresh = next;
      render();
    },
    // A form of the user's own, or of the data, goes with the new sentence. The guess for the old one does not.
    setSentence(sentence, context) {
      [pair, fresh] = [{ sentence, context, old: pair.old }, null];
      frames.reset();
      if (!isEdited && !pair.old) text.value = "";
      return request({ logical_form: text.value.trim() }, "text");
    },
    choose(logical_form) {
      frames.reset();
      return edited({ logical_form });
    },
  };
}

// What an editor starts from, given what the model made of a sentence.
export function guessIn({ parses = [], guesses = [], incomplete }) {
  const best = parses[0] ?? guesses[0];
  return { logical_form: best?.logical_form, unsure: parses.length || incomplete ? undefined : best?.confidence };
}
