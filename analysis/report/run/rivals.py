"""The plan beside other ways to plan, on the same days."""

from typing import TYPE_CHECKING

from wastetwin.analysis.numbers import MISSING, percent
from wastetwin.analysis.outlook import Outlook, Rival
from wastetwin.analysis.report.parts.charts import Figure, chart, label_bar, number_axis
from wastetwin.analysis.report.parts.palette import COLOURS
from wastetwin.analysis.report.parts.tables import Column, Row, Table, words

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CHANCES = {
    "waste_left": "with waste left",
    "overtime": "with overtime",
    "forced_unload": "with a forced unload",
    "missed_train": "with a missed train",
}


def rival_table(outlook: Outlook) -> Table:
    """A column for each plan."""
    plans, money = (outlook.plan, *outlook.rivals), outlook.money
    days = f"{money.period}s"
    costs = [it.summary.metrics["cost"] for it in plans]
    savings, scale = [it.summary.differences["cost"] for it in outlook.rivals], costs[0].mean
    rows = [
        Row(["Promised cost", *(money.figure(it.promised_cost, scale) for it in plans)]),
        Row(["Realised cost", *(money.figure(it.mean, scale) for it in costs)], "total"),
        Row(["95% interval", *(money.interval(it.ci95, scale) for it in costs)]),
        Row(
            ["This plan saves", MISSING, *(money.figure(it.mean, scale) for it in savings)], "total"
        ),
        Row(["95% interval", MISSING, *(money.interval(it.ci95, scale) for it in savings)]),
        Row([f"Cost of the worst 5% of {days}", *(money.figure(it.cvar95, scale) for it in costs)]),
        Row(["Routes", *(str(len(it.summary.routes)) for it in plans)]),
    ]
    rows = [row for row in rows if not (outlook.anecdotal and "%" in row.cells[0])]
    rows += [
        Row(
            [
                f"{days.capitalize()} {title}",
                *(percent(it.summary.chances[name].share) for it in plans),
            ]
        )
        for name, title in _CHANCES.items()
        if name in outlook.plan.summary.chances
    ]
    columns = [words(money.daily_unit), *(Column(_title(it)) for it in plans)]
    return Table(f"Each way to plan, on the same fresh {days}", columns, rows)


def _title(rival: Rival) -> str:
    return rival.key.capitalize()


def rival_chart(outlook: Outlook) -> Figure:
    money, rivals = outlook.money, outlook.rivals
    savings = [it.summary.differences["cost"] for it in rivals]

    def draw(axes: "Axes") -> None:
        means = [it.mean for it in savings]
        colours = [COLOURS["real-light" if it.ci95[0] > 0 else "rule"] for it in savings]
        axes.barh(range(len(means)), means, 0.6, color=colours, tick_label=[*map(_title, rivals)])
        for row, saving in enumerate(savings):
            axes.plot(saving.ci95, (row, row), color=COLOURS["ink"], linewidth=1.2)
            label = money.figure(saving.mean, outlook.plan.summary.metrics["cost"].mean)
            label_bar(axes, row, max(saving.ci95[1], 0), label)
        axes.axvline(0, color=COLOURS["ink"], linewidth=0.8)
        axes.set_ylim(len(means) - 0.4, -0.6)
        axes.tick_params(axis="y", labelcolor=COLOURS["ink"])
        number_axis(axes, money.daily_unit, most_steps=3)

    title, caption = "What this plan saves", "Against each of the others, with the 95% interval."
    return chart(title, caption, draw)
