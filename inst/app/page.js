// Moves between the steps, and ties each input to its help and its error for screen readers.
$(function () {
  "use strict";

  function markStep(step) {
    $(".step-link").removeAttr("aria-current");
    $(`.step-link[data-step="${step}"]`).attr("aria-current", "step");
  }
  markStep("design");

  $(document).on("click", "[data-step]", function () {
    const step = this.dataset.step;
    markStep(step);
    Shiny.setInputValue("step", step);
    window.scrollTo(0, 0);
    $(`#${step}`).one("shown", () => $(`#${step} h2`)[0].focus({ preventScroll: true }));
  });

  function describeInputs() {
    for (const field of document.querySelectorAll(".field")) {
      const notes = [...field.querySelectorAll(".problem, .help")].map((note) => note.id);
      $(field)
        .find("input, select, textarea")
        .attr("aria-describedby", notes.join(" "))
        .attr("aria-invalid", field.querySelector(".fault") !== null);
    }
    $("textarea").attr("spellcheck", false);
  }

  $(document).on("shiny:value", function (event) {
    setTimeout(describeInputs);
    // An error must not hide in a folded panel.
    if (event.name.endsWith("_problem") && event.value && event.value.html) {
      $(event.target).closest("details").prop("open", true);
    }
  });

  // A pinned panel that is taller than the window sticks by its foot.
  const pinned = document.querySelector(".pinned");
  new ResizeObserver(() => pinned.style.setProperty("--height", `${pinned.offsetHeight}px`)).observe(pinned);

  // Shiny does not notice by itself that a panel was unfolded.
  document.addEventListener("toggle", (event) => $(event.target).trigger("shown"), true);

  // The page names the file in use. This box would go on naming one that was replaced since.
  $(document).on("shiny:inputchanged", function (event) {
    if (event.inputType === "shiny.fileupload") $(event.el).closest(".input-group").find(":text").val("");
  });

  // A report that has just been written. Its link is drawn, and given its address, a little later.
  let ready = [];
  Shiny.addCustomMessageHandler("cumau-download", (id) => ready.push(id));
  new MutationObserver(function () {
    const links = ready.map((id) => document.getElementById(id)).filter((link) => link?.getAttribute("href"));
    ready = ready.filter((id) => !links.some((link) => link.id === id));
    links.forEach((link) => link.click());
  }).observe(document.getElementById("take_away"), { subtree: true, attributeFilter: ["href"] });

  // The server refuses a file that is too large, but only the browser can say so in our words.
  function refuseLargeFile(event) {
    const input = event.target;
    if (input.type !== "file" || input.files.length === 0) return;
    const limit = Number(document.querySelector("main").dataset.maxUpload);
    const field = $(input).closest(".field");
    field.find(".too-large").remove();
    if (input.files[0].size <= limit) return;
    const text = `${input.files[0].name} was not read: the limit is ${limit / 2 ** 20} MB.`;
    $('<div class="problem too-large" role="alert">')
      .append($('<span class="fault">').text(text))
      .insertBefore(field.find(".help"));
    event.stopPropagation();
    input.value = "";
  }
  document.addEventListener("change", refuseLargeFile, true);
});
