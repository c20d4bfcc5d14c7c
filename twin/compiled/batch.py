"""The one kernel that Python calls."""

from wastetwin.scenarios.arrays import Floats, Ints
from wastetwin.scenarios.jit import kernel
from wastetwin.twin.compiled.books import Books, enter_day
from wastetwin.twin.compiled.day import play_day
from wastetwin.twin.compiled.haul.records import Haul
from wastetwin.twin.compiled.records import Rounds, Town
from wastetwin.twin.draws.kernels import draw_amounts, key_of_day
from wastetwin.twin.draws.laws import Law


@kernel
def play_days(
    plan: Rounds,
    town: Town,
    haul: Haul,
    books: Books,
    seed_key: int,
    first: int,
    demand: tuple[Law, Law, Ints, Floats],
) -> None:
    """Draw, play and price a day for each row of the books, from day number `first` on."""
    day = town.day[0]
    day_law, stop_law, keys, mean_kg = demand
    for row in range(len(books.daily)):
        day.key = key_of_day(seed_key, first + row)
        draw_amounts(day.key, day_law, stop_law, keys, mean_kg, town.left_kg)
        play_day(plan, town, haul)
        enter_day(books, town, haul.tally, row)
