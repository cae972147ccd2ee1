// Keeps a copy of the visit for a reload, and says when the connection is lost. Interim estimates
// are secret, so the copy is only in the storage that ends with this tab.
(function () {
  "use strict";

  const key = `cumau ${location.pathname}`;
  // A browser may forbid the storage, or find it full. The page works without it.
  const orNothing = (work) => {
    try {
      return work();
    } catch {
      return null;
    }
  };
  const before = orNothing(() => JSON.parse(sessionStorage.getItem(key))) ?? {};
  const kept = { ...before };
  const keep = (parts) => orNothing(() => sessionStorage.setItem(key, JSON.stringify(Object.assign(kept, parts))));

  // As an input, it arrives before the server draws anything.
  const binding = new Shiny.InputBinding();
  binding.find = (scope) => $(scope).find("#kept");
  binding.getValue = () => JSON.stringify(before);
  Shiny.inputBindings.register(binding, "cumau.kept");

  let isLost = false;
  Shiny.addCustomMessageHandler("cumau-keep", (visit) => keep({ visit, typed: {} }));

  // The last edits may not have reached the server.
  const edited = new Set();
  $(document).on("input change", ".slot .shiny-bound-input:not(:file)", function () {
    edited.delete(this.id);
    edited.add(this.id);
    if (isLost) keepScreen();
  });

  function keepScreen() {
    const typed = { ...kept.typed };
    for (const input of [...edited].map((id) => document.getElementById(id))) {
      const value = $(input).data("shiny-input-binding")?.getValue(input);
      if (value != null) typed[input.id.replace(/^\w+-/, "")] = value;
    }
    const unfolded = $("details.panel").get().map((panel) => panel.open);
    keep({ typed, unfolded, step: $(".step-link[aria-current]").data("step") });
  }
  window.addEventListener("pagehide", keepScreen);

  function showLost(isShown) {
    document.getElementById("lost").hidden = !isShown;
  }
  $(document).on("shiny:disconnected", function () {
    isLost = true;
    keepScreen();
    showLost(true);
  });
  $(document).on("shiny:inputchanged", (event) => void (isLost && event.preventDefault()));
  // A socket can take minutes to notice that the network is gone, which a local page does not need.
  const isLocal = ["127.0.0.1", "localhost", "[::1]"].includes(location.hostname);
  window.addEventListener("offline", () => showLost(isLost || !isLocal));
  window.addEventListener("online", () => showLost(isLost));
  $(document).on("click", "#lost button", () => location.reload());

  $(document).one("shiny:sessioninitialized", function () {
    $("details.panel").each((position, panel) => void (panel.open = before.unfolded?.[position] ?? false));
    $(".step-link:not([aria-current])").filter((_, link) => link.dataset.step === before.step).trigger("click");
  });
})();
