import pytest

from tests.support import plan_of, route
from wastetwin.scenarios.faults import InputError
from wastetwin.scenarios.read.plan_file import require_known_names


def test_a_plan_for_another_town_is_refused_without_searching_for_every_id(hamlet):
    """Each suggestion reads all the ids, which for two cities would take hours."""
    strangers = [f"h1-{number}" for number in range(100)]
    with pytest.raises(InputError) as raised:
        require_known_names(hamlet, plan_of(route("h1x", *strangers, "h1x")))
    remedies = [fault.remedy for fault in raised.value.faults]
    assert len(remedies) == 102
    assert remedies[0] == remedies[-1] == "Did you mean 'h1'?"
    assert remedies[20:-1] == ["Check that the plan was made for this scenario."] * 81
