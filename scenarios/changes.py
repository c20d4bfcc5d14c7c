"""Changes that the program makes to a scenario. A user's are checked: see `with_overrides`."""

from dataclasses import replace

from wastetwin.scenarios.model.scenario import Scenario


def with_keys(scenario: Scenario, table: str, **keys: object) -> Scenario:
    """These keys of one table, in a way that outlasts an override or another choice of sites."""
    settings, document = scenario.settings, scenario.document
    changed = getattr(settings, table).model_copy(update=keys)
    return replace(
        scenario,
        settings=settings.model_copy(update={table: changed}),
        document={**document, table: {**document.get(table, {}), **keys}},
        unsited=scenario.unsited and with_keys(scenario.unsited, table, **keys),
    )
