// Filters each map by day and shift, and picks out a route. It follows map_view.js.
{
  // Returns the function that picks the route of an element on the map.
  const followChoices = (map, view) => {
    const filters = [...map.querySelectorAll("select")];
    const [all, ...choices] = map.querySelectorAll(".map-routes input");
    const drawings = new Map([...map.querySelectorAll(".route")].map((g) => [g.dataset.route, g]));
    const redraw = () => {
      for (const choice of choices) {
        const [label, classes] = [choice.parentElement, drawings.get(choice.value).classList];
        label.hidden = filters.some(({ name, value }) => value !== "" && value !== label.dataset[name]);
        classes.toggle("absent", label.hidden);
        classes.toggle("picked", choice.checked);
        classes.toggle("faded", !choice.checked && !all.checked);
      }
    };
    const refilter = () => {
      all.checked = true;
      redraw();
    };
    for (const filter of filters) filter.addEventListener("change", refilter);
    for (const link of document.querySelectorAll("a[data-day]")) {
      link.addEventListener("click", () => {
        map.querySelector("[name=day]").value = link.dataset.day;
        refilter();
      });
    }
    redraw();
    for (const choice of [all, ...choices]) {
      choice.disabled = false;
      choice.addEventListener("change", () => {
        redraw();
        if (choice === all) view.zoomBy(0);
        else view.fit(drawings.get(choice.value).getBBox());
      });
    }
    return (target) => {
      const number = target.closest(".route")?.dataset.route;
      const choice = choices.find((option) => option.value === number) ?? all;
      choice.checked = true;
      choice.closest(".map-routes").scrollTop = choice.parentElement.offsetTop;
      redraw();
    };
  };

  for (const map of document.querySelectorAll(".map")) {
    const view = movableView(map, (target) => pick(target));
    const pick = followChoices(map, view);
  }
}
